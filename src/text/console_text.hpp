#pragma once

#include <optional>
#include <string_view>

#include "qpforge/index.hpp"

// These functions recognise what MATLAB, NumPy, Julia and R print around the entries of a vector, besides brackets.
namespace qpforge::detail::text {

/// Returns the row without a leading prompt such as ">>>" or "julia>".
std::string_view after_prompt(std::string_view row);

/// Returns the row without a leading "x =", "x <-" or "Out[3]:".
std::string_view after_name(std::string_view row);

/// Whether the row states a size, as "3-element Vector{Float64}:" and "3×1 single column vector" do.
bool is_size_line(std::string_view row);

/// Removes a label that numbers the next entry from 1, such as "Columns 9 through 16", "[9]" or "[9,]", and returns
/// that number.
std::optional<Index> take_position(std::string_view& row);

/// Returns the exponent of a factor that MATLAB prints above all entries: 3 for "1.0e+03 *".
std::optional<Index> common_power_of_ten(std::string_view row);

/// Parses a number that carries the marks of its type: "np.float64(1.5)", "1.5f0" or "2L".
std::optional<double> parse_typed_real(std::string_view field);

/// Whether the row starts with the opening of a NumPy scalar, such as "np.float64(".
bool starts_with_numpy_scalar(std::string_view row);

/// Whether the field stands for entries that were not printed.
bool is_ellipsis(std::string_view field);

}  // namespace qpforge::detail::text
