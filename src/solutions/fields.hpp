#pragma once

#include <algorithm>
#include <string_view>

#include "solutions/answer_builder.hpp"
#include "text/line_stream.hpp"
#include "text/lines.hpp"

// Takes the lines of a solution file apart. A name may hold blanks, so it is what the other fields leave.
namespace qpforge::detail::solutions {

constexpr bool is_blank(char c) { return c == ' ' || c == '\t'; }

/// Removes the first word and returns it. The blanks after it stay.
inline std::string_view take_first_word(std::string_view& line) {
  line = text::trim_front(line);
  const std::string_view word(line.begin(), std::ranges::find_if(line, is_blank));
  line.remove_prefix(word.size());
  return word;
}

/// Removes the last word and returns it. What is left is trimmed.
inline std::string_view take_last_word(std::string_view& line) {
  const std::string_view word(std::find_if(line.rbegin(), line.rend(), is_blank).base(), line.end());
  line = text::trim(line.substr(0, line.size() - word.size()));
  return word;
}

/// Removes `label` and the blanks after it, if the line starts with it.
inline bool take_label(std::string_view& line, std::string_view label) {
  if (!line.starts_with(label)) return false;
  line = text::trim_front(line.substr(label.size()));
  return true;
}

/// Returns the next line, trimmed. Throws WholeFileError if the file has ended.
inline std::string_view require_line(text::LineStream& lines) {
  if (!lines.next()) throw WholeFileError("the file is cut short");
  return text::trim_front(lines.text());
}

inline ParseError unexpected_line(std::string_view what, const text::LineStream& lines) {
  return ParseError("expected " + std::string(what) + ", but found " + text::excerpt(text::trim_front(lines.text())));
}

}  // namespace qpforge::detail::solutions
