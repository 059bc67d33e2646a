#pragma once

#include <string>
#include <string_view>

#include "qpforge/errors.hpp"
#include "qpforge/index.hpp"

namespace qpforge::detail::text {

/// The lines of a text file, in any encoding that decode_text() knows and with LF, CRLF or CR at their ends.
class Lines {
 public:
  /// `bytes` must outlive this. `source` names the file in messages.
  Lines(std::string_view bytes, std::string source);
  Lines(const Lines&) = delete;
  Lines& operator=(const Lines&) = delete;

  /// Moves to the next line that is not blank. False at the end.
  bool next();
  /// Goes back to before the first line.
  void rewind();
  /// Trimmed.
  std::string_view text() const { return line_; }
  /// From 1.
  Index number() const { return number_; }

  /// "FILE, line 3: <what>"
  InputError error(std::string_view what) const { return error_at(number_, what); }
  InputError error_at(Index line, std::string_view what) const;

 private:
  std::string source_;
  std::string decoded_;
  std::string_view whole_;
  std::string_view rest_;
  std::string_view line_;
  Index number_ = 0;
};

constexpr bool is_visible_ascii(char c) { return c > ' ' && c <= '~'; }

/// Without the blanks at its ends. Besides ASCII's, these are the no-break, zero-width and ideographic spaces.
std::string_view trim(std::string_view text);
std::string_view trim_front(std::string_view text);

std::string lower_case(std::string_view text);

/// A user's text for a message: in quotes, cut short if it is long, and with no control characters.
std::string excerpt(std::string_view text, std::size_t longest = 40);
/// The same for the name of a variable or a row. Long names often differ only at their ends.
inline std::string quoted_name(std::string_view name) { return excerpt(name, 255); }

}  // namespace qpforge::detail::text
