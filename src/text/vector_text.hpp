#pragma once

#include "text/vector_file.hpp"

namespace qpforge::detail::text {

/// One row, one column, or a list in brackets over any number of lines.
std::vector<double> parse_vector_text(std::string_view bytes, const std::string& source, const VectorRules& rules);

}  // namespace qpforge::detail::text
