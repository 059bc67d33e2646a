#include "qpforge/solve.hpp"

#include "solve/validation.hpp"
#include "solve/verdict.hpp"
#include "store/loading.hpp"
#include "verify/instance_source.hpp"
#include "verify/validation.hpp"

namespace qpforge {

SolveResult solve(const Problem& problem, const std::function<void(const Step&)>& on_step) {
  detail::solve::require_memory_to_solve(problem.Q.rows(), problem.A.rows(), problem.lb.size() + problem.ub.size() > 0);
  const auto view = detail::verify::source_of(problem, nullptr);
  const detail::verify::SymmetricProblem valid = detail::verify::validate_problem(*view);
  if (valid.warnings.empty()) return detail::solve::solve_or_refuse(problem, on_step);
  Problem averaged;
  detail::store::load_problem(*valid.source, averaged);
  SolveResult result = detail::solve::solve_or_refuse(averaged, on_step);
  result.warnings.insert(result.warnings.begin(), valid.warnings.begin(), valid.warnings.end());
  return result;
}

}  // namespace qpforge
