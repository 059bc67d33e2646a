#pragma once

#include "text/vector_file.hpp"

namespace qpforge::detail::text {

/// Parses one row, one column, or a list over any number of lines, as typed, saved or copied from a console.
std::vector<double> parse_vector_text(std::string_view bytes, const std::string& source, const VectorRules& rules);

}  // namespace qpforge::detail::text
