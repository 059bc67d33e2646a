#pragma once

#include <string>
#include <string_view>

namespace qpforge::detail::support {

/// Makes text from a file safe for a terminal: it is cut to `longest` bytes, and '?' replaces all but printable ASCII.
inline std::string printable(std::string_view text, std::size_t longest = 60) {
  std::string safe(text.substr(0, longest));
  for (char& letter : safe) {
    if (letter < ' ' || letter > '~') letter = '?';
  }
  return text.size() > longest ? safe + "..." : safe;
}

}  // namespace qpforge::detail::support
