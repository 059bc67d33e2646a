#pragma once

#include <string>

#include "qpforge/index.hpp"
#include "text/line_stream.hpp"

namespace qpforge::detail::text {

/// The limit on a file whose proper size is not known.
inline constexpr Index largest_input_bytes = Index{4} << 30;

/// All the bytes of a text or .npy file, which may be a pipe. Throws InputError if it cannot be read, is neither, or
/// has more than `limit` bytes, and ResourceError if it would not fit in memory. `purpose` is "a config file", say.
std::string read_input(const std::string& path, Index limit, const std::string& purpose);
/// The same for bytes from any source, with no limit but the memory. `name` is the file's, for messages.
std::string read_input(const ByteSource& source, const std::string& name);
/// A source that throws InputError once it has given more than `limit` bytes.
ByteSource limit_bytes(ByteSource source, const std::string& name, Index limit, const std::string& purpose);

}  // namespace qpforge::detail::text
