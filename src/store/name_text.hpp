#pragma once

#include <string>
#include <string_view>

#include "qpforge/index.hpp"
#include "qpforge/names.hpp"

// Files store names one a line, in this order: the problem's, the objective's, the variables' and the rows'.
namespace qpforge::detail::store {

inline constexpr const char* names_path = "/names";

/// Throws InputError if a list has the wrong length, or a name has a line break or a zero byte.
void check_names(const Names& names, Index n, Index m);
/// Checks the names and returns them as text, which is empty if there are no names.
std::string name_text(const Names& names, Index n, Index m);
/// Throws InputError, which names `source`, if the text has the wrong number of lines.
Names parse_names(std::string_view text, Index n, Index m, const std::string& source);

}  // namespace qpforge::detail::store
