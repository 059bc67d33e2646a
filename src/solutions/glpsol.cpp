#include <cmath>

#include "solutions/fields.hpp"
#include "solutions/readers.hpp"
#include "text/number.hpp"

// In both of glpsol's styles, the objective may be listed as one more row.
namespace qpforge::detail::solutions {
namespace {

/// Reads the status or the objective from a line of the heading, and returns the objective's name if the line has it.
std::string_view read_glpsol_heading(std::string_view line, AnswerBuilder& answer) {
  if (take_label(line, "Status:")) answer.status = line;
  if (!take_label(line, "Objective:")) return {};
  take_last_word(line);  // Skips "(MINimum)".
  answer.facts.objective = text::parse_real(take_last_word(line));
  take_last_word(line);  // Skips "=".
  return line;
}

struct NamelessRow {
  double value;
  double dual;
};

/// Removes the objective's row, which has the objective's value and no multiplier. It is first or last, unless the MPS
/// file moved it.
void drop_objective_row(std::vector<NamelessRow>& rows, double objective) {
  const auto fits = [&](const NamelessRow& row) {
    return row.dual == 0 && std::abs(row.value - objective) <= 1e-8 * (1 + std::abs(objective));
  };
  const auto found = !fits(rows.front()) && fits(rows.back()) ? rows.end() - 1 : std::ranges::find_if(rows, fits);
  if (found != rows.end()) rows.erase(found);
}

/// A cell of a table with fixed columns.
std::string_view cell_at(std::string_view line, std::size_t first, std::size_t width) {
  return text::trim(line.substr(std::min(first, line.size()), width));
}

struct TableEntry {
  std::string name;
  std::string_view value;
  std::string_view dual;
};

/// Reads a row or column of the table. `line` is the text after the entry's number. A name that overflows its column is
/// alone on its line.
TableEntry read_table_entry(text::LineStream& lines, std::string_view line) {
  constexpr std::size_t name_column = 13;
  constexpr std::size_t number_and_name = 19;
  TableEntry entry;
  const bool overflows = line.size() > name_column && (line[name_column] != ' ' || line.size() < name_column + 17);
  entry.name = text::trim(overflows ? line : line.substr(0, name_column));
  if (overflows) {
    require_line(lines);
    line = lines.text();
  }
  line.remove_prefix(std::min(overflows ? number_and_name : name_column, line.size()));
  entry.value = cell_at(line, 3, 14);
  entry.dual = cell_at(line, 45, 15);
  if (entry.value.empty()) throw unexpected_line("a value in the column 'Activity'", lines);
  if (entry.dual.empty() || entry.dual == "< eps") entry.dual = "0";
  return entry;
}

}  // namespace

SolverAnswer read_glpsol_raw(text::LineStream& lines, AnswerBuilder& answer) {
  std::string_view line = require_line(lines);
  for (; take_label(line, "c"); line = require_line(lines)) read_glpsol_heading(line, answer);
  if (take_first_word(line) != "s") throw unexpected_line("'s' and the sizes", lines);
  const bool has_duals = take_first_word(line) != "mip";
  const Index m = answer.rows.count();
  const std::optional<Index> row_count = text::parse_integer(take_first_word(line));
  const std::optional<Index> column_count = text::parse_integer(take_first_word(line));
  if (!row_count || !column_count) throw unexpected_line("the numbers of rows and columns", lines);
  answer.require_sizes(*column_count, *row_count == m + 1 ? m : *row_count);
  answer.facts.objective = text::parse_real(take_last_word(line));
  if (!lines.next()) return answer.finish(Zeros::listed);

  std::vector<NamelessRow> rows;
  for (line = text::trim_front(lines.text()); line != "e o f"; line = require_line(lines)) {
    const std::string_view kind = take_first_word(line);
    const Index next = kind == "i" ? std::ssize(rows) : answer.x.next();
    if ((kind != "i" && kind != "j") || text::parse_integer(take_first_word(line)) != next + 1 ||
        (kind == "i" && next >= *row_count)) {
      throw unexpected_line("the next row or column", lines);
    }
    const double dual = has_duals ? answer.parse_entry(take_last_word(line)) : 0;
    const double value = answer.parse_entry(take_last_word(line));
    if (kind == "i") rows.push_back({value, dual});
    if (kind == "j") answer.x.set(next, value);
    if (kind == "j" && has_duals) answer.reduced_costs.set(next, dual);
  }
  if (std::ssize(rows) > m) drop_objective_row(rows, answer.facts.objective.value_or(0));
  if (has_duals && std::ssize(rows) == m) {
    for (Index i = 0; i < m; ++i) answer.row_duals.set(i, rows[i].dual);
  }
  return answer.finish(Zeros::listed);
}

SolverAnswer read_glpsol_pretty(text::LineStream& lines, AnswerBuilder& answer) {
  answer.facts.digits = 6;
  std::string objective_name;
  std::string_view line;
  for (line = require_line(lines); !line.starts_with("No."); line = text::trim_front(lines.text())) {
    objective_name += read_glpsol_heading(line, answer);
    if (!lines.next()) return answer.finish(Zeros::listed);
  }
  // Without a basis, which the column "St" shows, HiGHS leaves the multipliers blank.
  const bool has_duals = line.find(" St ") != std::string_view::npos;
  bool in_rows = true;
  for (; !line.starts_with("Karush") && !line.starts_with("Integer") && line != "End of output";
       line = require_line(lines)) {
    if (line.starts_with("No.")) in_rows = line.find("Row name") != std::string_view::npos;
    if (line.starts_with("No.") || line.starts_with("---")) continue;
    if (!text::parse_integer(take_first_word(line))) throw unexpected_line("the number of a row or column", lines);
    const TableEntry entry = read_table_entry(lines, line);
    if (!in_rows) {
      const Index next = answer.x.next();
      const bool is_numbered = !answer.variables.has_names() && number_after("c", entry.name) == next;
      answer.add_variable(is_numbered ? next : answer.find_variable(entry.name, next), entry.value,
                          has_duals ? entry.dual : "");
    } else if (has_duals && entry.name != objective_name) {
      answer.row_duals.set(answer.find_row(entry.name, answer.row_duals.next()), answer.parse_entry(entry.dual));
    }
  }
  return answer.finish(Zeros::listed);
}

}  // namespace qpforge::detail::solutions
