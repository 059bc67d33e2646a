#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "qpforge/index.hpp"

namespace qpforge::detail::text {

/// One `name = value` line of a config file.
struct Setting {
  std::string name;  ///< The name in lower case, without leading dashes, and with '-' for '_'.
  /// The value without its quotes, or "" for a bare name. A list keeps its brackets, for parse_vector().
  std::string value;
  Index line;
};

/// Returns the settings of a config file in order, with each name once. `source` names the file in messages. Throws
/// InputError.
std::vector<Setting> parse_config(std::string_view bytes, const std::string& source);
std::vector<Setting> read_config(const std::string& path);

}  // namespace qpforge::detail::text
