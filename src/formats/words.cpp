#include "formats/words.hpp"

#include <algorithm>
#include <limits>

#include "support/printable.hpp"
#include "text/lines.hpp"
#include "text/number.hpp"

namespace qpforge::detail::formats {

Words::Words(std::string_view line) {
  const auto is_blank = [](char c) { return c == ' ' || c == '\t'; };
  for (auto at = line.begin(); size_ < words_.size();) {
    const auto first = std::find_if_not(at, line.end(), is_blank);
    if (first == line.end()) break;
    at = std::find_if(first, line.end(), is_blank);
    add({first, at});
  }
}

std::optional<double> parse_real_or_infinity(std::string_view word) {
  if (const std::optional<double> value = text::parse_real(word)) return value;
  const std::string rest = text::lower_case(word.substr(word.starts_with('-') || word.starts_with('+') ? 1 : 0));
  if (rest != "inf" && rest != "infinity") return std::nullopt;
  return (word.starts_with('-') ? -1 : 1) * std::numeric_limits<double>::infinity();
}

std::string in_quotes(std::string_view word) { return "'" + support::printable(word) + "'"; }

}  // namespace qpforge::detail::formats
