#pragma once

#include <string_view>

#include "text/lines.hpp"
#include "text/vector_file.hpp"

// Tells the numbers of a vector file from its titles, headers and comments.
namespace qpforge::detail::text {

/// Line numbers, which are 0 for none.
struct VectorStart {
  Index first_line = 0;
  Index header_line = 0;
  bool is_one_line = false;  ///< As "x = [1, 2]" is. Only other text follows it.
  bool has_index = false;    ///< Each row starts with its number, as pandas and R save a column.
};

/// Reads `lines` up to the first entry. Throws InputError if two lines could each be the vector.
VectorStart find_vector_start(Lines& lines, const VectorRules& rules);

/// The line without its comment. Empty if only a prompt or empty cells are left.
std::string_view data_in(std::string_view line);

}  // namespace qpforge::detail::text
