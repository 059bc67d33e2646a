#pragma once

#include <string_view>

#include "formats/read/named_arrays.hpp"

namespace qpforge::detail::formats {

/// Whether a file with these first bytes is a MAT file, of any version.
bool is_mat_file(std::string_view start);

/// Reads the variables of a MAT file of version 4 or 5, and the fields of its structs. Throws InputError, without the
/// file's name. matio is not used here: it ignores zlib's checksums, and so returns wrong numbers from a damaged file.
NamedArrays read_mat_variables(std::string_view bytes);

}  // namespace qpforge::detail::formats
