#include "text/number.hpp"

#include <charconv>
#include <cmath>
#include <limits>
#include <string>

namespace qpforge::detail::text {
namespace {

template <class Number>
std::optional<Number> convert_whole_text(std::string_view text) {
  Number value{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  return error == std::errc() && end == text.data() + text.size() ? std::optional(value) : std::nullopt;
}

/// The number ±whole.fraction × 10^exponent, whose parts hold plain digits.
struct Decimal {
  std::string sign;
  std::string whole;
  std::string fraction;
  Index exponent = 0;
};

bool take_prefix(std::string_view& text, std::string_view prefix) {
  if (!text.starts_with(prefix)) return false;
  text.remove_prefix(prefix.size());
  return true;
}

std::string take_sign(std::string_view& text) {
  if (take_prefix(text, "-") || take_prefix(text, "\u2212")) return "-";
  take_prefix(text, "+");
  return "";
}

/// An underscore may stand between two digits.
std::string take_digits(std::string_view& text) {
  std::string digits;
  for (; !text.empty(); text.remove_prefix(1)) {
    if (is_digit(text[0])) {
      digits += text[0];
    } else if (text[0] != '_' || digits.empty() || text.size() < 2 || !is_digit(text[1])) {
      break;
    }
  }
  return digits;
}

std::optional<Decimal> split_decimal(std::string_view text) {
  Decimal decimal;
  decimal.sign = take_sign(text);
  decimal.whole = take_digits(text);
  if (take_prefix(text, ".")) decimal.fraction = take_digits(text);
  if (decimal.whole.empty() && decimal.fraction.empty()) return std::nullopt;
  if (text.empty()) return decimal;

  // Fortran drops the letter to make room for a third digit of the exponent.
  const bool letter_dropped =
      !decimal.fraction.empty() && text.size() == 4 && (text[0] == '+' || text[0] == '-') && text[1] != '0';
  if (!letter_dropped) {
    if (std::string_view("eEdD").find(text[0]) == std::string_view::npos) return std::nullopt;
    text.remove_prefix(1);
  }
  const std::string sign = take_sign(text);
  const std::optional<int> exponent = convert_whole_text<int>(sign + take_digits(text));
  if (!exponent || !text.empty()) return std::nullopt;
  decimal.exponent = *exponent;
  return decimal;
}

}  // namespace

std::optional<double> parse_real(std::string_view text) {
  std::optional<double> value = convert_whole_text<double>(text);
  if (!value) {
    const std::optional<Decimal> parts = split_decimal(text);
    if (!parts) return std::nullopt;
    value = convert_whole_text<double>(parts->sign + parts->whole + "." + parts->fraction + "e" +
                                       std::to_string(parts->exponent));
  }
  return value && std::isfinite(*value) ? value : std::nullopt;
}

std::optional<Index> parse_integer(std::string_view text) {
  const std::optional<Decimal> parts = split_decimal(text);
  if (!parts) return std::nullopt;
  std::string digits = parts->whole + parts->fraction;
  const std::size_t last = digits.find_last_not_of('0');
  if (last == std::string::npos) return 0;
  const Index zeros = parts->exponent + std::ssize(parts->whole) - static_cast<Index>(last + 1);
  if (zeros < 0 || zeros > std::numeric_limits<Index>::digits10) return std::nullopt;
  digits.resize(last + 1);
  return convert_whole_text<Index>(parts->sign + digits + std::string(zeros, '0'));
}

}  // namespace qpforge::detail::text
