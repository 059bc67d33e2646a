#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "text/lines.hpp"

// This header parses a list as MATLAB, NumPy, Julia and R write one:
// [1; 2]', array([[1.], [2.]]), Float64[1, 2], c(1, 2) or (1, 2).
namespace qpforge::detail::text {

/// What follows the opening of a list, if `text` starts with one.
std::optional<std::string_view> after_list_opening(std::string_view text);

/// Whether the value of an option is a list, and not the name of a file.
bool is_inline_list(std::string_view value);

/// The number of brackets and parentheses that `text` opens, less the number that it closes.
Index brackets_left_open(std::string_view text);

std::string unclosed_list_fault(char bracket);

/// Takes the brackets off a list, line by line.
class ListSyntax {
 public:
  /// A run of entries with no bracket between them.
  struct Piece {
    std::string_view entries;
    bool is_nested = false;
    bool ends_row = false;
  };

  /// `row` is the current line from the list's opening on. The constructor removes that opening from it.
  ListSyntax(std::string_view& row, const Lines& lines);

  /// Takes the next piece from the front of `row`. Throws InputError for text after the list.
  std::optional<Piece> next(std::string_view& row);
  /// Throws InputError if the list was not closed.
  void finish() const;

 private:
  Piece take_from_brackets(std::string_view& row);
  Piece take_from_parentheses(std::string_view& row);
  void take_ending(std::string_view& row);

  const Lines& lines_;
  Index first_line_;
  int depth_ = 1;
  bool in_parentheses_ = false;
  bool in_call_ = false;
};

}  // namespace qpforge::detail::text
