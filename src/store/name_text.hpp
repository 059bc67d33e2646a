#pragma once

#include <string>
#include <string_view>

#include "qpforge/index.hpp"
#include "qpforge/names.hpp"

// Names as files hold them, one a line: the problem's, the objective's, the variables' and the rows'.
namespace qpforge::detail::store {

inline constexpr const char* names_path = "/names";

/// Throws InputError if a list has the wrong length, or a name has a line break or a zero byte.
void check_names(const Names& names, Index n, Index m);
/// Checks them first. Empty if there are none.
std::string name_text(const Names& names, Index n, Index m);
/// Throws InputError, with `source` as its subject, for the wrong number of lines.
Names parse_names(std::string_view text, Index n, Index m, const std::string& source);

}  // namespace qpforge::detail::store
