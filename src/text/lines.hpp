#pragma once

#include <string>
#include <string_view>

#include "qpforge/errors.hpp"
#include "qpforge/index.hpp"

namespace qpforge::detail::text {

/// The lines of a text file, in any encoding that decode_text() knows and with LF, CRLF or CR at their ends.
class Lines {
 public:
  /// `bytes` must outlive this object. `source` names the file in messages.
  Lines(std::string_view bytes, std::string source);
  Lines(const Lines&) = delete;
  Lines& operator=(const Lines&) = delete;

  /// Moves to the next line that is not blank. Returns false at the end.
  bool next();
  /// Goes back to before the first line.
  void rewind();
  /// The current line, without the blanks at its ends.
  std::string_view text() const { return line_; }
  /// The current line's number, counted from 1.
  Index number() const { return number_; }

  /// Returns an error whose message has the form "FILE, line 3: <what>".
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

/// Returns the text without the blanks at its ends. The no-break, zero-width and ideographic spaces count as blanks
/// too.
std::string_view trim(std::string_view text);
std::string_view trim_front(std::string_view text);

std::string lower_case(std::string_view text);

/// Prepares a user's text for a message: in quotes, cut short if it is long, and with no control characters.
std::string excerpt(std::string_view text, std::size_t longest = 40);
/// An excerpt() for the name of a variable or a row. It is longer, since long names often differ only at their ends.
inline std::string quoted_name(std::string_view name) { return excerpt(name, 255); }

}  // namespace qpforge::detail::text
