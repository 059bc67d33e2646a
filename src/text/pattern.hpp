#pragma once

#include <optional>
#include <regex>
#include <string_view>

namespace qpforge::detail::text {

/// A regular expression for the start of a text.
class Pattern {
 public:
  explicit Pattern(const char* expression) : expression_(expression) {}

  /// If `text` starts with a match, removes the match and returns its first group.
  std::optional<std::string_view> take_from(std::string_view& text) const {
    constexpr std::size_t longest = 200;  // std::regex recurses once a character.
    auto flags = std::regex_constants::match_continuous;
    if (text.size() > longest) flags |= std::regex_constants::match_not_eol;
    const std::string_view start = text.substr(0, longest);
    std::match_results<std::string_view::const_iterator> match;
    if (!std::regex_search(start.begin(), start.end(), match, expression_, flags)) return std::nullopt;
    text.remove_prefix(match.length());
    return match[1].matched ? std::string_view(match[1].first, match[1].second) : std::string_view();
  }

  bool starts(std::string_view text) const { return take_from(text).has_value(); }

 private:
  std::regex expression_;
};

}  // namespace qpforge::detail::text
