#include "text/console_text.hpp"

#include <algorithm>
#include <string>

#include "text/lines.hpp"
#include "text/number.hpp"
#include "text/pattern.hpp"

// The functions that see every row test a character first, since a pattern is slow.
namespace qpforge::detail::text {

std::string_view after_prompt(std::string_view row) {
  static const Pattern prompt(R"((>{1,3}|julia>|octave:\d+>|In \[\d+\]:)(\s+|$))");
  if (!row.empty() && !is_digit(row[0]) && row[0] != '-') prompt.take_from(row);
  return row;
}

std::string_view after_name(std::string_view row) {
  // Any character outside ASCII may be in a name, for Julia's λ. Err:502 is LibreOffice's failed formula.
  static const Pattern name(R"((?!Err:5\d\d)(?:Out\[\d+\]:|([A-Za-z_]|[^ -~])([\w.$]|[^ -~])*\s*(=|<-|:)))");
  return name.take_from(row) ? trim_front(row) : row;
}

bool is_size_line(std::string_view row) {
  static const Pattern size("\\d+(-element|(x|\u00D7)\\d+) [A-Za-z]");
  return size.starts(row);
}

std::optional<Index> take_position(std::string_view& row) {
  static const Pattern columns(R"(Columns? (\d+)( (through|and) \d+)?:?$)");
  static const Pattern label(R"(\[(\d+),?\]\s+(?=[^\s,;']))");
  static const Pattern column_label(R"(\[,(\d+)\]\s*)");
  if (!row.starts_with('C') && !row.starts_with('[')) return std::nullopt;
  std::optional<std::string_view> number = columns.take_from(row);
  if (!number) number = label.take_from(row);
  if (!number) {
    number = column_label.take_from(row);
    while (column_label.take_from(row)) row = trim_front(row);
  }
  return number ? parse_integer(*number) : std::nullopt;
}

std::optional<Index> common_power_of_ten(std::string_view row) {
  static const Pattern factor(R"(1\.0+e([-+]\d{2,3})\s*\*$)");
  const std::optional<std::string_view> power = row.ends_with('*') ? factor.take_from(row) : std::nullopt;
  return power ? parse_integer(*power) : std::nullopt;
}

bool starts_with_numpy_scalar(std::string_view row) {
  static const Pattern scalar(R"((np|numpy)\.(float|u?int|(long)?double)\d*\()");
  return row.starts_with("np.float64(") || scalar.starts(row);
}

std::optional<double> parse_typed_real(std::string_view field) {
  if (field.ends_with(')') && starts_with_numpy_scalar(field)) {
    std::string_view inside = field.substr(field.find('(') + 1);
    inside.remove_suffix(1);
    if (inside.size() > 1 && inside.front() == '\'' && inside.back() == '\'')
      inside = inside.substr(1, inside.size() - 2);
    return parse_real(inside);
  }
  if (field.ends_with('L')) return parse_real(field.substr(0, field.size() - 1));
  std::string single(field);
  std::ranges::replace(single, 'f', 'e');
  return parse_real(single);
}

bool is_ellipsis(std::string_view field) { return field == "..." || field == "\u2026" || field == "\u22EE"; }

}  // namespace qpforge::detail::text
