#include <utility>

#include "solutions/fields.hpp"
#include "solutions/readers.hpp"
#include "text/number.hpp"

// Reads Clp's solution files. Each line has an index, a name, a value and a dual. With `-printingOptions all` or
// `rows`, all rows come before the variables, and no heading parts them. A row and a variable may have the same name.
namespace qpforge::detail::solutions {
namespace {

struct ClpEntry {
  Index position;
  std::string_view name;
  double value;
  double dual;
};

ClpEntry read_clp_entry(const text::LineStream& lines, AnswerBuilder& answer) {
  std::string_view line = text::trim_front(lines.text());
  take_label(line, "**");  // Clp marks a violated side in this way.
  const std::optional<Index> position = text::parse_integer(take_first_word(line));
  const std::string_view dual = take_last_word(line);
  const std::string_view value = take_last_word(line);
  if (!position || line.empty()) throw unexpected_line("an index, a name, a value and a dual", lines);
  return {*position, line, answer.parse_entry(value), answer.parse_entry(dual)};
}

/// Keeps the lines at the start of a file until it is known whether they are the rows or the variables.
class LeadingRows {
 public:
  explicit LeadingRows(AnswerBuilder& answer) : answer_(answer) {}

  /// Keeps the entry if it may be the next row, and returns whether it did.
  bool take(const ClpEntry& entry) {
    if (is_closed_ || entry.position != std::ssize(kept_) || entry.position >= answer_.rows.count()) return false;
    const std::optional<Index> variable = answer_.variables.find(entry.name, entry.position);
    if (variable && !answer_.rows.find(entry.name, entry.position)) return false;
    if (!variable && kept_.empty() && !answer_.rows.find(entry.name, 0))
      throw answer_.unknown_name_error(answer_.variables, entry.name);
    are_rows_ |= !variable;
    kept_.push_back({answer_.find_row(entry.name, entry.position), variable.value_or(-1), entry.value, entry.dual});
    return true;
  }

  /// Decides what the kept lines were. An index that falls back shows that they were the rows.
  void close(std::optional<Index> next_position) {
    if (std::exchange(is_closed_, true)) return;
    are_rows_ |= next_position && *next_position < std::ssize(kept_);
    for (const auto& [row, variable, value, dual] : std::exchange(kept_, {})) {
      if (!are_rows_) answer_.x.set(variable, value);
      are_rows_ ? answer_.row_duals.set(row, dual) : answer_.reduced_costs.set(variable, dual);
    }
    if (are_rows_ && answer_.row_duals.unlisted() > 0) throw WholeFileError(answer_.row_duals.missing_entries());
  }

 private:
  struct Kept {
    Index row;
    Index variable;
    double value;
    double dual;
  };

  AnswerBuilder& answer_;
  std::vector<Kept> kept_;
  bool are_rows_ = false;
  bool is_closed_ = false;
};

}  // namespace

SolverAnswer read_clp(text::LineStream& lines, AnswerBuilder& answer) {
  std::string_view heading = require_line(lines);
  answer.status = heading.substr(0, heading.find(" - "));
  answer.facts = {.objective = text::parse_real(take_last_word(heading)), .digits = 8};
  answer.has_point = true;
  LeadingRows rows(answer);
  while (lines.next()) {
    const ClpEntry entry = read_clp_entry(lines, answer);
    if (rows.take(entry)) continue;
    rows.close(entry.position);
    if (const std::optional<Index> j = answer.find_variable(entry.name, entry.position)) {
      answer.x.set(*j, entry.value);
      answer.reduced_costs.set(*j, entry.dual);
    }
  }
  rows.close(std::nullopt);
  return answer.finish(Zeros::left_out_or_lost);
}

}  // namespace qpforge::detail::solutions
