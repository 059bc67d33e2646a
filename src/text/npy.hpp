#pragma once

#include "text/vector_file.hpp"

namespace qpforge::detail::text {

inline constexpr std::string_view npy_magic = "\x93NUMPY";

constexpr bool is_npy(std::string_view bytes) { return bytes.starts_with(npy_magic); }

/// An array that numpy.save wrote, of any numeric type, with at most one axis longer than 1.
std::vector<double> parse_npy(std::string_view bytes, const std::string& source, const VectorRules& rules);

}  // namespace qpforge::detail::text
