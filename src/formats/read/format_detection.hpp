#pragma once

#include <string>
#include <string_view>

namespace qpforge::detail::formats {

/// How many of a file's first bytes detect_format() wants.
inline constexpr std::size_t detection_bytes = 1 << 16;

/// Returns "lp", "mat", "npz", "qpforge" for any other binary file, or "qps" for any other text: those two readers
/// say what is wrong with a file. `start` is decompressed. Throws InputError for a known format that is not read, with
/// its name and a way to convert it. `source` names the file there.
std::string detect_format(std::string_view start, const std::string& source);

}  // namespace qpforge::detail::formats
