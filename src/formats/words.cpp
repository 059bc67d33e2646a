#include "formats/words.hpp"

#include <limits>
#include <utility>

#include "support/printable.hpp"
#include "text/byte_search.hpp"
#include "text/lines.hpp"
#include "text/number.hpp"

namespace qpforge::detail::formats {
namespace {

constexpr auto is_blank = [](char c) { return c == ' ' || c == '\t'; };

}  // namespace

Words::Words(std::string_view line) {
  const char* const end = line.data() + line.size();
  for (const char* at = line.data(); size_ < words_.size();) {
    while (at != end && is_blank(*at)) ++at;
    if (at == end) break;
    const char* const first = std::exchange(at, text::find_byte_below<'!'>(at, end, is_blank));
    add({first, at});
  }
}

std::optional<double> parse_real_or_infinity(std::string_view word) {
  if (const std::optional<double> value = text::parse_real(word)) return value;
  const std::string rest = text::lower_case(word.substr(word.starts_with('-') || word.starts_with('+') ? 1 : 0));
  if (rest != "inf" && rest != "infinity") return std::nullopt;
  return (word.starts_with('-') ? -1 : 1) * std::numeric_limits<double>::infinity();
}

std::string quote_word(std::string_view word) { return "'" + support::printable(word) + "'"; }

}  // namespace qpforge::detail::formats
