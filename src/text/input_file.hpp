#pragma once

#include <string>

#include "qpforge/index.hpp"
#include "text/line_stream.hpp"

namespace qpforge::detail::text {

/// The size limit for a file whose expected size is not known.
inline constexpr Index largest_input_bytes = Index{4} << 30;

/// Reads all the bytes of a text or .npy file, which may be a pipe. Throws InputError if it cannot be read, is neither,
/// or has more than `limit` bytes, and ResourceError if it would not fit in memory. `purpose` is a phrase for the
/// message, such as "a config file".
std::string read_input(const std::string& path, Index limit, const std::string& purpose);
/// Reads all the bytes of a text or .npy source, with no limit but the memory. `name` names the file in messages.
std::string read_input(const ByteSource& source, const std::string& name);
/// A source that throws InputError once it has given more than `limit` bytes.
ByteSource limit_bytes(ByteSource source, const std::string& name, Index limit, const std::string& purpose);

}  // namespace qpforge::detail::text
