#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace qpforge::detail::support {

/// Returns "; did you mean '<prefix><name>'?" for the known name nearest to a misspelt word, or "" if none is near.
std::string suggest_name(std::string_view word, const std::vector<std::string>& known, std::string_view prefix = "");

}  // namespace qpforge::detail::support
