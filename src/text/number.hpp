#pragma once

#include <optional>
#include <string_view>

#include "qpforge/index.hpp"

// Numbers as people and programs write them, whatever the locale. The whole text must be the number.
namespace qpforge::detail::text {

/// The nearest double, if it is finite: "-2.5e3", "+1", "1_000", and Fortran's "1.0D+00" and "0.1-100".
std::optional<double> parse_real(std::string_view text);

/// The same spellings, where the value is exactly a whole number that fits: "1e9", "2.5e6", "1_000_000".
std::optional<Index> parse_integer(std::string_view text);

constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }

}  // namespace qpforge::detail::text
