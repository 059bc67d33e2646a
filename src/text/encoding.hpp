#pragma once

#include <string>
#include <string_view>

namespace qpforge::detail::text {

/// Whether a file that starts so is in UTF-16 or UTF-32.
bool is_wide_text(std::string_view start);
/// Whether it is text in no encoding.
bool looks_binary(std::string_view start);

/// The text in `bytes` as UTF-8, without a byte-order mark. The result points into `bytes`, or into `storage` if they
/// were UTF-16 or UTF-32. Bytes of a legacy code page pass through: they can only matter in a file's name.
/// Throws InputError for what is not text.
std::string_view decode_text(std::string_view bytes, const std::string& source, std::string& storage);

}  // namespace qpforge::detail::text
