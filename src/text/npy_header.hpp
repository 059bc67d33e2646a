#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "qpforge/index.hpp"

namespace qpforge::detail::text {

struct NpyHeader {
  std::string type;  ///< NumPy's code, such as "<f8".
  Index length = 1;
  std::size_t data_offset = 0;
  std::vector<Index> shape{};
  bool is_by_columns = false;  ///< Whether the entries are in Fortran order.
};

/// Parses a .npy header of version 1 to 3, for an array of any shape.
NpyHeader parse_npy_array_header(std::string_view bytes, const std::string& source);
/// Parses the header of a vector, and throws InputError for an array of any other shape.
NpyHeader parse_npy_header(std::string_view bytes, const std::string& source);

}  // namespace qpforge::detail::text
