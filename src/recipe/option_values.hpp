#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "recipe/contents_text.hpp"
#include "recipe/option.hpp"
#include "text/number.hpp"

// How the value of each type of option is parsed and printed, and which values are allowed.
namespace qpforge::detail::recipe::option_values {

using Limits = Option::Limits;

constexpr std::array<std::string_view, 2> names_of(Method) { return {"jacobi", "cholesky"}; }
constexpr std::array<std::string_view, 2> names_of(Pairing) { return {"sweeps", "independent"}; }
constexpr std::array<std::string_view, 2> names_of(Values) { return {"binary", "real"}; }
constexpr std::array<std::string_view, 3> names_of(Status) { return {"optimal", "infeasible", "unbounded"}; }
constexpr std::array<std::string_view, 4> names_of(BoundKind) {
  return {"around", "nonnegative", "simplex", "near-zero"};
}
constexpr std::array<std::string_view, 6> names_of(Spectrum) {
  return {"linear", "geometric", "log-uniform", "clustered", "one-large", "one-small"};
}

inline bool within(double value, Limits limits) { return limits.least <= value && value <= limits.most; }
inline std::string range_text(Limits limits) { return fmt::format("from {:g} to {:g}", limits.least, limits.most); }

/// Also turns underscores into hyphens, so that log_uniform means log-uniform.
inline std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c == '_' ? '-' : c;
  return lower;
}

inline std::optional<double> parse_percentage(std::string_view text) {
  if (!text.ends_with('%')) return std::nullopt;
  const auto percent = text::parse_real(text.substr(0, text.find_last_not_of("% ") + 1));
  return percent ? std::optional(*percent / 100) : std::nullopt;
}

/// Parses the k of "2^k". The weights that keep an instance exact are powers of two, and awkward as decimals.
inline std::optional<double> parse_power_of_two(std::string_view exponent) {
  const std::optional<Index> whole = text::parse_integer(exponent);
  return whole && -1000 <= *whole && *whole <= 1000 ? std::optional(std::ldexp(1.0, static_cast<int>(*whole)))
                                                    : std::nullopt;
}

/// The operations on a value of type T: parse() reads it, text() prints it, allows() tests it against the limits, and
/// allowed() describes those limits for a message. This primary template serves the enumerations.
template <class T>
struct Kind {
  static constexpr auto names = names_of(T{});

  static std::optional<T> parse(std::string_view text, Limits) {
    const auto found = std::ranges::find(names, lower_case(text));
    return found == names.end() ? std::nullopt : std::optional(static_cast<T>(found - names.begin()));
  }
  static bool allows(T value, Limits) { return static_cast<std::size_t>(value) < names.size(); }
  static std::string text(T value) { return std::string(allows(value, {}) ? names[static_cast<int>(value)] : "?"); }
  static std::string allowed(Limits) { return fmt::format("one of {}", fmt::join(names, ", ")); }
};

template <>
struct Kind<Index> {
  static std::optional<Index> parse(std::string_view text, Limits) { return text::parse_integer(text); }
  static bool allows(Index value, Limits limits) { return within(static_cast<double>(value), limits); }
  static std::string text(Index value) { return fmt::to_string(value); }
  static std::string allowed(Limits limits) { return "a whole number " + range_text(limits); }
};

template <>
struct Kind<std::uint64_t> {
  static std::optional<std::uint64_t> parse(std::string_view text, Limits) {
    std::uint64_t value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (error == std::errc{} && end == text.data() + text.size()) return value;
    const auto whole = text::parse_integer(text);  // This also reads forms such as 1e9.
    return whole && *whole >= 0 ? std::optional<std::uint64_t>(*whole) : std::nullopt;
  }
  static bool allows(std::uint64_t, Limits) { return true; }
  static std::string text(std::uint64_t value) { return fmt::to_string(value); }
  static std::string allowed(Limits) { return "a whole number from 0 to 2^64 - 1"; }
};

template <>
struct Kind<double> {
  static std::optional<double> parse(std::string_view text, Limits limits) {
    if (text.starts_with("2^")) return parse_power_of_two(text.substr(2));
    const bool is_share = limits.least == 0 && limits.most == 1;
    return is_share && text.ends_with('%') ? parse_percentage(text) : text::parse_real(text);
  }
  static bool allows(double value, Limits limits) {
    return within(value, limits) && (!limits.whole || value == std::floor(value));
  }
  static std::string text(double value) { return fmt::format("{}", value + 0.0); }
  static std::string allowed(Limits limits) {
    return (limits.whole ? "a whole number " : "a number ") + range_text(limits);
  }
};

template <>
struct Kind<bool> {
  static std::optional<bool> parse(std::string_view text, Limits) {
    const std::string word = lower_case(text);
    if (word.empty() || word == "true" || word == "yes" || word == "on" || word == "1") return true;
    if (word == "false" || word == "no" || word == "off" || word == "0") return false;
    return std::nullopt;
  }
  static bool allows(bool, Limits) { return true; }
  static std::string text(bool value) { return value ? "true" : "false"; }
  static std::string allowed(Limits) { return "true or false"; }
};

template <>
struct Kind<std::string> {
  static std::optional<std::string> parse(std::string_view text, Limits) { return lower_case(text); }
  static bool allows(const std::string& value, Limits) { return !value.empty(); }
  static std::string text(const std::string& value) { return value; }
  static std::string allowed(Limits) { return "a name"; }
};

template <class Contents>
struct Kind<Input<Contents>> {
  static std::optional<Input<Contents>> parse(std::string_view text, Limits) { return std::string(text); }
  static bool allows(const Input<Contents>& input, Limits) { return input.contents || !input.file.empty(); }
  static std::string text(const Input<Contents>& input) {
    return input.contents ? contents_text(*input.contents) : input.file.string();
  }
  static std::string allowed(Limits) { return "the name of a file"; }
};

template <>
struct Kind<Angle> {
  static std::optional<Angle> parse(std::string_view text, Limits) {
    if (lower_case(text) == "random") return Angle{.random = true};
    const auto radians = text::parse_real(text);
    return radians ? std::optional(Angle{.radians = *radians}) : std::nullopt;
  }
  static bool allows(Angle angle, Limits limits) { return angle.random || within(angle.radians, limits); }
  static std::string text(Angle angle) { return angle.random ? "random" : Kind<double>::text(angle.radians); }
  static std::string allowed(Limits limits) { return "'random', or radians " + range_text(limits); }
};

template <>
struct Kind<Amount> {
  static std::optional<Amount> parse(std::string_view text, Limits) {
    if (const auto count = text::parse_integer(text)) return Amount{.count = *count};
    const auto share = text.ends_with('%') ? parse_percentage(text) : text::parse_real(text);
    return share ? std::optional(Amount{.share = *share}) : std::nullopt;
  }
  static bool allows(Amount amount, Limits limits) {
    return Kind<Index>::allows(amount.count, limits) && within(amount.share, {0, 1}) &&
           (amount.count == 0 || amount.share == 0);
  }
  static std::string text(Amount amount) {
    if (amount.share == 0) return fmt::to_string(amount.count);
    return amount.share == 1 ? "100%" : Kind<double>::text(amount.share);
  }
  static std::string allowed(Limits limits) { return "a count " + range_text(limits) + ", or a share up to 100%"; }
};

}  // namespace qpforge::detail::recipe::option_values
