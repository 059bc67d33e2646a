#pragma once

#include <string>
#include <string_view>

namespace qpforge::detail::formats {

/// How many of a file's first bytes detect_format() wants.
inline constexpr std::size_t detection_bytes = 1 << 16;

/// Returns "lp", "mat" or "npz", or else "qpforge" for any other binary file and "qps" for any other text: those two
/// readers say what is wrong with a file. `start` holds the first bytes after decompression. A known format that
/// qpforge does not read gives an InputError, which names `source`, the format and a way to convert it.
std::string detect_format(std::string_view start, const std::string& source);

}  // namespace qpforge::detail::formats
