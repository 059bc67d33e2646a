#include <fmt/format.h>

#include <cmath>

#include "solutions/fields.hpp"
#include "solutions/readers.hpp"
#include "text/number.hpp"
#include "text/row_fields.hpp"

namespace qpforge::detail::solutions {
namespace {

constexpr bool is_separator(char c) { return c == ',' || c == ';' || c == '=' || c == ':' || c == '|'; }

std::string unquote(std::string_view cell) {
  cell = text::trim(cell);
  if (cell.size() < 2 || cell.front() != cell.back() || (cell[0] != '"' && cell[0] != '\'')) return std::string(cell);
  std::string plain;
  for (std::size_t k = 1; k + 1 < cell.size(); k += cell[k] == cell[0] && cell[k + 1] == cell[0] ? 2 : 1)
    plain += cell[k];
  return plain;
}

struct Pair {
  std::string name;
  std::string value;
};

/// Splits a line into a name and a value. The value is the last field, and the name all before it, so that
/// "x[1, 2] = 3" needs no quotes.
Pair split_pair(std::string_view line) {
  for (const std::string_view comment : {" # ", "\t# ", " // ", " % "}) line = line.substr(0, line.find(comment));
  line = text::without_empty_cells(text::trim(line));
  while (line.starts_with(',') || line.starts_with(';')) line.remove_prefix(1);
  std::size_t start = line.size();
  if (line.size() > 1 && line.back() == '"') start = std::min(line.rfind('"', line.size() - 2), start);
  while (start > 0 && !is_blank(line[start - 1]) && !is_separator(line[start - 1])) --start;
  std::string_view name = text::trim(line.substr(0, start));
  if (!name.empty() && is_separator(name.back())) name.remove_suffix(1);
  name = text::without_empty_cells(name);
  return {unquote(name), unquote(line.substr(start))};
}

/// Splits a line of a table into its cells. A blank as `delimiter` stands for any run of blanks.
std::vector<std::string> split_cells(std::string_view line, char delimiter) {
  std::vector<std::string> cells;
  while (delimiter == ' ' && !line.empty()) cells.push_back(unquote(take_first_word(line)));
  bool in_quotes = false;
  for (std::size_t k = 0, start = 0; delimiter != ' ' && k <= line.size(); ++k) {
    if (k < line.size() && line[k] == '"') in_quotes = !in_quotes;
    if (k < line.size() && (in_quotes || line[k] != delimiter)) continue;
    cells.push_back(unquote(line.substr(start, k - start)));
    start = k + 1;
  }
  return cells;
}

/// The columns of a table that has more than two, as its header names them.
struct TableColumns {
  char delimiter;
  std::size_t count;
  std::size_t name;
  std::size_t value;
  bool has_name_heading;

  Pair read_pair(std::string_view line) const {
    std::vector<std::string> cells = split_cells(line, delimiter);
    // pandas prints no heading over its index.
    if (delimiter == ' ' && cells.size() == count + 1) cells.erase(cells.begin());
    if (cells.size() < count) return {};
    return {cells[name], cells[value]};
  }
};

std::optional<TableColumns> parse_table_header(std::string_view header, bool wants_multipliers) {
  const std::size_t first_delimiter = header.find_first_of(",;\t|");
  const char delimiter = first_delimiter == std::string_view::npos ? ' ' : header[first_delimiter];
  const std::vector<std::string> cells = split_cells(text::lower_case(text::without_empty_cells(header)), delimiter);
  const auto find = [&](std::initializer_list<std::string_view> titles) {
    return static_cast<std::size_t>(std::ranges::find_first_of(cells, titles) - cells.begin());
  };
  const std::size_t name = find({"name", "variable", "var", "varname", "column", "row", "constraint", "constrname"});
  const std::size_t value = wants_multipliers ? find({"lambda", "multiplier", "z"})
                                              : find({"value", "val", "x", "primal", "level", "solution", "activity"});
  const std::size_t column = value < cells.size() ? value : find({"value"});
  if (column == cells.size() || (cells.size() < 3 && !(column == 0 && name == 1))) return std::nullopt;
  return TableColumns{delimiter, cells.size(), name < cells.size() ? name : 0, column, name < cells.size()};
}

/// Reads a list of names with values into x, or into the rows' multipliers. Titles, headers and comments are skipped.
class NameList {
 public:
  NameList(text::LineStream& lines, AnswerBuilder& answer, bool of_rows)
      : lines_(lines),
        answer_(answer),
        of_rows_(of_rows),
        names_(of_rows ? answer.rows : answer.variables),
        vector_(of_rows ? answer.row_duals : answer.x) {}

  void read() {
    while (lines_.next()) {
      const std::string_view line = text::trim_front(lines_.text());
      if (text::without_empty_cells(line).empty()) continue;
      const Pair pair = columns_ ? columns_->read_pair(lines_.text()) : split_pair(line);
      const std::optional<Index> k = names_.find(pair.name, vector_.next());
      const bool is_number = text::parse_real(pair.value).has_value();
      if (k && (is_number || vector_.listed() > 0 || !is_heading(pair.value))) {
        add(*k, pair);
      } else if (!take_remark(line, pair)) {
        take_other(line, pair, is_number);
      }
    }
    refuse_stray_entry();
    if (zeros_ != Zeros::listed || vector_.unlisted() == 0) return;
    throw WholeFileError(vector_.missing_entries() +
                         (doubtful_title_ > 0 ? fmt::format("; line {} was taken for a title", doubtful_title_) : ""));
  }

  Zeros zeros() const { return zeros_; }

 private:
  /// Whether a cell is a heading and not a bad number. In the header "x,value" the first cell may be a name of the
  /// problem, but in "x,#N/A" a number is missing.
  static bool is_heading(const std::string& cell) {
    const std::string word = text::lower_case(cell);
    const auto is_letter = [](char c) { return c >= 'a' && c <= 'z'; };
    return !word.empty() && std::ranges::all_of(word, is_letter) && word != "nan" && word != "inf" && word != "na";
  }

  void add(Index k, const Pair& pair) {
    refuse_stray_entry();
    if (!text::parse_real(pair.value)) {
      throw ParseError(fmt::format("the value {} of {} is not a finite number", text::excerpt(pair.value),
                                   text::quoted_name(pair.name)));
    }
    vector_.set(k, answer_.parse_entry(pair.value));
  }

  /// Reads a comment or a line that states the objective, and returns whether the line is one of these.
  bool take_remark(std::string_view line, const Pair& pair) {
    const bool is_comment = line.starts_with('#') || line.starts_with('%') || line.starts_with("//");
    const std::string label = text::lower_case(pair.name);
    if (is_comment && take_label(line, "# Status:") && line == "Infeasible") {
      throw WholeFileError(
          "the file holds no answer: cuOpt writes 'Infeasible' whenever it has no point, as after a time limit");
    }
    if (label == "=obj=" || label == "=obj") zeros_ = Zeros::left_out_or_lost;  // This line marks MIPLIB's format.
    const bool is_objective = label.starts_with("objective") || label.starts_with("# objective") || label == "obj" ||
                              label.starts_with("=obj") || (!label.empty() && pair.name == answer_.objective_name);
    if (is_objective) answer_.facts.objective = text::parse_real(pair.value);
    return is_comment || is_objective;
  }

  /// Reads a line with no name of the problem: a variable that a solver added, a title or a header.
  void take_other(std::string_view line, const Pair& pair, bool is_number) {
    try {
      if (is_number && !pair.name.empty()) return take_unknown(line, pair);
      const std::string first = unquote(text::without_empty_cells(line));
      if (names_.find(first)) throw ParseError(text::quoted_name(first) + " has no value");
      if (vector_.listed() > 0) throw unexpected_line("a name and a value", lines_);
      stray_.clear();
      columns_ = parse_table_header(lines_.text(), of_rows_);
    } catch (const ParseError& fault) {
      if (vector_.listed() > 0) throw;
      // "Run 7" may be a title. It is an error only if no header follows.
      if (stray_.empty()) stray_ = lines_.message_at(lines_.number(), fault.what());
      if (++stray_lines_ > 100) refuse_stray_entry();
    }
  }

  void take_unknown(std::string_view line, const Pair& pair) {
    const std::string first = unquote(line.substr(0, line.find_first_of(" \t,;=:|")));
    if (!columns_ && first != pair.name && names_.find(first)) {
      throw ParseError(fmt::format(
          "{} has several numbers; write a decimal point and no comma, or head the column of values with 'value'",
          text::quoted_name(first)));
    }
    if (vector_.listed() == 0 && pair.name.find(' ') != std::string::npos) {
      doubtful_title_ = lines_.number();
    } else if (const auto k = of_rows_ ? answer_.find_row(pair.name, vector_.next())
                                       : answer_.find_variable(pair.name, vector_.next())) {
      add(*k, pair);
    }
  }

  void refuse_stray_entry() const {
    if (!stray_.empty()) throw InputError(stray_);
  }

  text::LineStream& lines_;
  AnswerBuilder& answer_;
  bool of_rows_;
  const NameMatcher& names_;
  ListedVector& vector_;
  std::optional<TableColumns> columns_;
  Zeros zeros_ = Zeros::listed;
  /// The error for the first unknown line before the entries. A later header shows that it was a title, and clears it.
  std::string stray_;
  int stray_lines_ = 0;
  /// The number of the last line before the entries that has several words and then a number.
  Index doubtful_title_ = 0;
};

}  // namespace

SolverAnswer read_name_list(text::LineStream& lines, AnswerBuilder& answer) {
  NameList list(lines, answer, false);
  list.read();
  answer.has_point = true;
  return answer.finish(list.zeros());
}

std::vector<double> read_row_list(text::LineStream& lines, AnswerBuilder& answer) {
  NameList(lines, answer, true).read();
  return answer.row_duals.take();
}

bool heads_a_table_of_names(std::string_view line) {
  const std::optional<TableColumns> columns = parse_table_header(line, false);
  return columns && columns->has_name_heading;
}

std::string listed_name(std::string_view line) {
  Pair pair = split_pair(line);
  return text::parse_real(pair.value) ? std::move(pair.name) : "";
}

}  // namespace qpforge::detail::solutions
