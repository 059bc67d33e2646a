#pragma once

#include <string_view>

#include "text/lines.hpp"
#include "text/vector_file.hpp"

// This header tells the numbers of a vector file from its titles, headers and comments.
namespace qpforge::detail::text {

/// Where the entries of a vector file start. A line number of 0 means that there is no such line.
struct VectorStart {
  Index first_line = 0;
  Index header_line = 0;
  bool is_one_line = false;  ///< Whether the vector is one named line, such as "x = [1, 2]", among other text.
  bool has_index = false;    ///< Whether each row starts with its number, as pandas and R save a column.
};

/// Reads `lines` up to the first entry. Throws InputError if two lines could each be the vector.
VectorStart find_vector_start(Lines& lines, const VectorRules& rules);

/// Returns the line without its comment, or "" if only a prompt or empty cells are left.
std::string_view strip_comment(std::string_view line);

}  // namespace qpforge::detail::text
