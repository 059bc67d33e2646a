#include "solutions/fields.hpp"
#include "solutions/readers.hpp"
#include "text/number.hpp"

namespace qpforge::detail::solutions {
namespace {

/// Returns the index of a variable, or -1 for one that a solver added. HiGHS calls the variables c0, c1... if it was
/// given no names, which is what `export` calls the rows.
Index find_highs_column(const AnswerBuilder& answer, std::string_view name, Index position) {
  if (!answer.variables.has_names() && number_after("c", name) == position) return position;
  return answer.find_variable(name, position).value_or(-1);
}

/// Reads the count in "# Columns 9" or "# Rows 6". The sparse style negates the count of the columns.
Index read_count(text::LineStream& lines, std::string_view label) {
  std::string_view line = require_line(lines);
  const auto count = take_label(line, label) ? text::parse_integer(take_first_word(line)) : std::nullopt;
  if (!count || *count == std::numeric_limits<Index>::min())
    throw unexpected_line("'" + std::string(label) + "' and a count", lines);
  return *count;
}

/// Calls take(name, number, position) for each of `count` lines.
template <class Take>
void read_section(text::LineStream& lines, Index count, bool is_sparse, Take take) {
  for (Index k = 0; k < count; ++k) {
    std::string_view name = require_line(lines);
    const std::optional<Index> position = is_sparse ? text::parse_integer(take_last_word(name)) : k;
    const std::string_view number = take_last_word(name);
    if (name.empty() || !position)
      throw unexpected_line(is_sparse ? "a name, a value and an index" : "a name and a value", lines);
    take(name, number, *position);
  }
}

void read_columns(text::LineStream& lines, AnswerBuilder& answer, Index count, bool is_sparse, ListedVector& vector) {
  read_section(lines, count, is_sparse, [&](std::string_view name, std::string_view number, Index position) {
    if (const Index j = find_highs_column(answer, name, position); j >= 0) vector.set(j, answer.parse_entry(number));
  });
}

/// Reads the heading of the primal or the dual values, and returns whether any follow.
bool read_values_heading(text::LineStream& lines, std::string_view heading) {
  if (require_line(lines) != heading) throw unexpected_line("'" + std::string(heading) + "'", lines);
  const std::string_view kind = require_line(lines);
  if (kind != "None" && kind != "Feasible" && kind != "Infeasible") throw unexpected_line("Feasible or None", lines);
  return kind != "None";
}

void read_duals(text::LineStream& lines, AnswerBuilder& answer) {
  read_columns(lines, answer, read_count(lines, "# Columns"), false, answer.reduced_costs);
  read_section(lines, read_count(lines, "# Rows"), false, [&](std::string_view name, std::string_view number, Index k) {
    answer.row_duals.set(answer.find_row(name, k), answer.parse_entry(number));
  });
  if (answer.row_duals.unlisted() > 0) throw WholeFileError(answer.row_duals.missing_entries());
  // The basis follows the last multiplier, so a file that ends there may have lost digits.
  if (!lines.is_ended()) throw WholeFileError("the file is cut short");
}

/// Removes and returns a number of the pretty style, whose cell is blank if HiGHS has none.
std::string_view take_cell(std::string_view& line) {
  constexpr std::size_t width = 13;
  if (line.find_first_not_of(' ') < width) return take_first_word(line);
  line.remove_prefix(std::min(width, line.size()));
  return {};
}

/// Reads a line of the pretty style. Its fields are the index, perhaps the basis status, two sides, the value, the
/// dual, perhaps a type, and the name.
void read_pretty_line(const text::LineStream& lines, bool is_row, bool has_type, AnswerBuilder& answer) {
  std::string_view line = lines.text();
  const std::optional<Index> position = text::parse_integer(take_first_word(line));
  if (!position) throw unexpected_line("an index", lines);
  const std::string_view first = take_first_word(line);
  if (!first.empty() && first[0] >= 'A' && first[0] <= 'Z') take_first_word(line);
  if (take_first_word(line).empty()) throw unexpected_line("two sides and a value", lines);
  const std::string_view value = take_cell(line);
  const std::string_view dual = take_cell(line);
  if (has_type) take_first_word(line);
  const std::string_view name = text::trim(line);
  if (is_row) {
    if (!dual.empty())
      answer.row_duals.set(name.empty() ? *position : answer.find_row(name, *position), answer.parse_entry(dual));
  } else if (const Index j = name.empty() ? *position : find_highs_column(answer, name, *position); j >= 0) {
    answer.add_variable(j, value, dual);
  }
}

}  // namespace

SolverAnswer read_highs_raw(text::LineStream& lines, AnswerBuilder& answer) {
  std::string_view line = require_line(lines);
  answer.status = take_label(line, "Model status:") ? line : require_line(lines);
  if (!read_values_heading(lines, "# Primal solution values")) return answer.finish(Zeros::listed);
  line = require_line(lines);
  if (!take_label(line, "Objective")) throw unexpected_line("the objective", lines);
  answer.facts.objective = text::parse_real(line);
  answer.has_point = true;
  const Index columns = read_count(lines, "# Columns");
  read_columns(lines, answer, std::abs(columns), columns <= 0, answer.x);
  if (columns <= 0) return answer.finish(Zeros::left_out);
  if (answer.x.unlisted() > 0) throw WholeFileError(answer.x.missing_entries());
  read_section(lines, read_count(lines, "# Rows"), false, [](std::string_view, std::string_view, Index) {});
  if (read_values_heading(lines, "# Dual solution values")) read_duals(lines, answer);
  return answer.finish(Zeros::listed);
}

SolverAnswer read_highs_pretty(text::LineStream& lines, AnswerBuilder& answer) {
  answer.facts.digits = 6;
  bool in_rows = false;
  bool has_type = false;
  std::string_view line = require_line(lines);
  for (; !take_label(line, "Model status:"); line = require_line(lines)) {
    if (line == "Columns" || line == "Rows") {
      in_rows = line == "Rows";
      has_type = require_line(lines).find("Type") != std::string_view::npos;
    } else {
      read_pretty_line(lines, in_rows, has_type, answer);
    }
  }
  answer.status = line;
  line = require_line(lines);
  if (take_label(line, "Objective value:")) answer.facts.objective = text::parse_real(line);
  return answer.finish(Zeros::listed);
}

SolverAnswer read_highs_old_raw(text::LineStream& lines, AnswerBuilder& answer) {
  std::string_view line = require_line(lines);
  const std::optional<Index> n = text::parse_integer(take_first_word(line));
  const std::optional<Index> m = text::parse_integer(take_first_word(line));
  if (!n || !m) throw unexpected_line("the numbers of columns and rows", lines);
  answer.require_sizes(*n, *m);
  const bool has_primal = require_line(lines).starts_with('T');
  const bool has_dual = require_line(lines).starts_with('T');
  const bool has_basis = require_line(lines).starts_with('T');
  for (const bool in_rows : {false, true}) {
    if (!has_primal) break;
    if (require_line(lines) != (in_rows ? "Rows" : "Columns"))
      throw unexpected_line(in_rows ? "'Rows'" : "'Columns'", lines);
    for (Index k = 0; k < (in_rows ? *m : *n); ++k) {
      line = require_line(lines);
      const double value = answer.parse_entry(take_first_word(line));
      if (!in_rows) answer.x.set(k, value);
      if (has_dual)
        (in_rows ? answer.row_duals : answer.reduced_costs).set(k, answer.parse_entry(take_first_word(line)));
      if (has_basis && line.empty()) throw unexpected_line("a basis status at the end", lines);
    }
  }
  return answer.finish(Zeros::listed);
}

}  // namespace qpforge::detail::solutions
