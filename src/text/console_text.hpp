#pragma once

#include <optional>
#include <string_view>

#include "qpforge/index.hpp"

// What MATLAB, NumPy, Julia and R print around the entries of a vector, besides brackets.
namespace qpforge::detail::text {

/// Without a prompt such as ">>>" or "julia>".
std::string_view after_prompt(std::string_view row);

/// Without "x =", "x <-" or "Out[3]:".
std::string_view after_name(std::string_view row);

/// "3-element Vector{Float64}:" or "3×1 single column vector".
bool is_size_line(std::string_view row);

/// Removes a label that numbers the next entry from 1, and gives that number: "Columns 9 through 16", "[9]", "[9,]".
std::optional<Index> take_position(std::string_view& row);

/// The 3 of MATLAB's "1.0e+03 *", which multiplies all entries.
std::optional<Index> common_power_of_ten(std::string_view row);

/// A number with the marks of its type: "np.float64(1.5)", "1.5f0" or "2L".
std::optional<double> parse_typed_real(std::string_view field);

/// "np.float64(", whatever follows.
bool starts_with_numpy_scalar(std::string_view row);

/// Whether the field stands for entries that were not printed.
bool is_ellipsis(std::string_view field);

}  // namespace qpforge::detail::text
