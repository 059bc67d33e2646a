#pragma once

#include <optional>
#include <string_view>

#include "qpforge/index.hpp"

// These functions parse numbers as people and programs write them, whatever the locale. The whole text must be the
// number.
namespace qpforge::detail::text {

/// Returns the nearest double, if it is finite. It accepts "-2.5e3", "+1", "1_000", and Fortran's "1.0D+00" and
/// "0.1-100".
std::optional<double> parse_real(std::string_view text);

/// Accepts the spellings of parse_real() whose value is exactly an integer that fits: "1e9", "2.5e6", "1_000_000".
std::optional<Index> parse_integer(std::string_view text);

constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }

}  // namespace qpforge::detail::text
