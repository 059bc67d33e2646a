#include "solutions/fields.hpp"
#include "solutions/readers.hpp"
#include "text/number.hpp"

namespace qpforge::detail::solutions {

SolverAnswer read_scip(text::LineStream& lines, AnswerBuilder& answer) {
  bool has_costs = false;
  while (lines.next()) {
    std::string_view line = text::trim_front(lines.text());
    if (take_label(line, "solution status:")) {
      answer.status = line;
    } else if (take_label(line, "objective value:")) {
      answer.facts.objective = text::parse_real(line);
      answer.has_point = true;
    } else if (line != "no solution available") {
      // SCIP ends each line with the variable's cost, and also reads files that have none.
      const bool has_cost = line.ends_with(')') && line.find("(obj:") != std::string_view::npos;
      if (has_cost) line = text::trim(line.substr(0, line.rfind("(obj:")));
      const std::string_view value = take_last_word(line);
      if (line.empty() || (has_costs && !has_cost) || value.starts_with('('))
        throw unexpected_line("a name, a value and '(obj:...)'", lines);
      has_costs |= has_cost;
      answer.add_variable(answer.find_variable(line, answer.x.next()), value);
    }
  }
  return answer.finish(Zeros::left_out_or_lost);
}

}  // namespace qpforge::detail::solutions
