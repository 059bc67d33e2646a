#pragma once

#include <string>
#include <string_view>

namespace qpforge::detail::text {

/// Whether a file with these first bytes is in UTF-16 or UTF-32.
bool is_wide_text(std::string_view start);
/// Whether a file with these first bytes cannot be text in any encoding, since it has a long run of zero bytes.
bool looks_binary(std::string_view start);

/// Returns the text in `bytes` as UTF-8, without a byte-order mark. The result points into `bytes`, or into `storage`
/// if they were UTF-16 or UTF-32. Bytes of a legacy code page pass through: they can only matter in a file's name.
/// Throws InputError if the bytes are not text.
std::string_view decode_text(std::string_view bytes, const std::string& source, std::string& storage);

}  // namespace qpforge::detail::text
