#pragma once

#include <cstdlib>
#include <string>

namespace qpforge::detail::support {

/// The value of an environment variable, or "" if it is not set.
inline std::string environment_text(const char* name) {
  const char* value = std::getenv(name);
  return value == nullptr ? "" : value;
}

}  // namespace qpforge::detail::support
