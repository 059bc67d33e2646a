#pragma once

#include <string>
#include <string_view>

#include "qpforge/index.hpp"

namespace qpforge::detail::text {

struct NpyHeader {
  std::string type;  ///< NumPy's code, such as "<f8".
  Index length = 1;
  std::size_t data_offset = 0;
};

/// Of versions 1 to 3. Throws InputError unless the array is a vector.
NpyHeader parse_npy_header(std::string_view bytes, const std::string& source);

}  // namespace qpforge::detail::text
