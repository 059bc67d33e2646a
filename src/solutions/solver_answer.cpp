#include "solutions/solver_answer.hpp"

#include <map>

#include "text/lines.hpp"

namespace qpforge::detail::solutions {

Conclusion parse_conclusion(std::string_view status) {
  using enum Conclusion;
  static const std::map<std::string, Conclusion> conclusions{{"infeasible", infeasible},
                                                             {"infeasiblefinal", infeasible},
                                                             {"primalinfeasible", infeasible},
                                                             {"unbounded", unbounded},
                                                             {"dualinfeasible", unbounded},
                                                             {"infeasibleorunbounded", infeasible_or_unbounded},
                                                             {"primalinfeasibleorunbounded", infeasible_or_unbounded},
                                                             {"unboundedorinfeasible", infeasible_or_unbounded}};
  std::string letters = text::lower_case(status);
  std::erase_if(letters, [](char c) { return c < 'a' || c > 'z'; });
  if (status.empty() || letters.starts_with("optimal")) return optimal;
  const auto found = conclusions.find(letters);
  return found == conclusions.end() ? stopped : found->second;
}

}  // namespace qpforge::detail::solutions
