#pragma once

#include <string>
#include <string_view>

#include "qpforge/errors.hpp"
#include "qpforge/index.hpp"
#include "text/byte_source.hpp"

namespace qpforge::detail::text {

/// The lines of a text file of any size. Unlike Lines, it holds only one block at a time, and keeps a line's
/// indentation.
class LineStream {
 public:
  /// `source` names the file in messages. A line of more than `longest_line` bytes is refused.
  LineStream(ByteSource bytes, std::string source, std::size_t longest_line = 1 << 20);

  /// Moves to the next line that is not blank. Returns false at the end.
  bool next();
  /// The current line without its trailing blanks. The view is valid until next().
  std::string_view text() const { return line_; }
  /// The current line's number, counted from 1.
  Index number() const { return number_; }
  /// How many bytes of the text lie before the next line.
  Index bytes_read() const { return dropped_ + static_cast<Index>(used_); }
  const std::string& source() const { return source_; }
  /// Whether a line break follows the current line. Only a file's last line can lack one.
  bool is_ended() const { return is_ended_; }

  /// Returns a message of the form "FILE, line 3: <what>".
  std::string message_at(Index line, std::string_view what) const;
  InputError error(std::string_view what) const { return InputError(message_at(number_, what)); }

 private:
  bool read_block();

  ByteSource bytes_;
  std::string source_;
  std::size_t longest_line_;
  std::string held_;
  std::size_t used_ = 0;
  Index dropped_ = 0;  ///< The number of bytes that came before `held_`.
  std::string_view line_;
  Index number_ = 0;
  bool is_ended_ = true;
};

}  // namespace qpforge::detail::text
