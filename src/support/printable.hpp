#pragma once

#include <string>
#include <string_view>

namespace qpforge::detail::support {

/// Text from a file, made safe for a terminal: cut to `longest` bytes, with '?' for all but printable ASCII.
inline std::string printable(std::string_view text, std::size_t longest = 60) {
  std::string safe(text.substr(0, longest));
  for (char& letter : safe) {
    if (letter < ' ' || letter > '~') letter = '?';
  }
  return text.size() > longest ? safe + "..." : safe;
}

}  // namespace qpforge::detail::support
