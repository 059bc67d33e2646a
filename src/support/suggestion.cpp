#include "support/suggestion.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <numeric>

namespace qpforge::detail::support {
namespace {

// Swapping two neighbours counts as one edit, and case does not count.
std::size_t edit_distance(std::string_view word, std::string_view name) {
  std::vector<std::size_t> row(name.size() + 1), above(row), two_above(row);
  std::iota(row.begin(), row.end(), 0);
  for (std::size_t i = 1; i <= word.size(); ++i) {
    two_above = above;
    above = row;
    row[0] = i;
    for (std::size_t j = 1; j <= name.size(); ++j) {
      const bool same = std::tolower(static_cast<unsigned char>(word[i - 1])) == name[j - 1];
      row[j] = std::min({above[j] + 1, row[j - 1] + 1, above[j - 1] + (same ? 0 : 1)});
      if (i > 1 && j > 1 && word[i - 1] == name[j - 2] && word[i - 2] == name[j - 1]) {
        row[j] = std::min(row[j], two_above[j - 2] + 1);
      }
    }
  }
  return row.back();
}

}  // namespace

std::string suggest_name(std::string_view word, const std::vector<std::string>& known, std::string_view prefix) {
  word = word.substr(0, 64);
  std::string nearest;
  std::size_t least = word.size() / 3 + 2;
  for (const std::string& name : known) {
    const bool abbreviated = word.size() >= 3 && name.starts_with(word);
    const std::size_t distance = abbreviated ? 1 : edit_distance(word, name);
    if (distance < least && distance < name.size()) {
      least = distance;
      nearest = name;
    }
  }
  return nearest.empty() ? "" : fmt::format("; did you mean '{}{}'?", prefix, nearest);
}

}  // namespace qpforge::detail::support
