#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "qpforge/index.hpp"

namespace qpforge::detail::text {

struct Setting {
  std::string name;   ///< In lower case, without leading dashes, and with '-' for '_'.
  std::string value;  ///< Without its quotes. Empty for a bare name. A list keeps its brackets, for parse_vector().
  Index line;
};

/// The `name = value` lines of a config file, in order and each name once. `source` names the file in messages.
/// Throws InputError.
std::vector<Setting> parse_config(std::string_view bytes, const std::string& source);
std::vector<Setting> read_config(const std::string& path);

}  // namespace qpforge::detail::text
