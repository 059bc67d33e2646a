#pragma once

#include <optional>
#include <string_view>

#include "text/lines.hpp"

namespace qpforge::detail::text {

/// Cuts a line of a vector file at commas, semicolons and blanks, and refuses commas that may belong to a number.
class RowFields {
 public:
  /// `row` is the part of the current line that holds data.
  RowFields(std::string_view row, const Lines& lines);

  /// Returns the next field without its quotes. Throws InputError for a missing entry or a decimal comma.
  std::optional<std::string_view> next();
  /// Returns a first cell that is a label and not an entry, so that the comma after it cannot be a decimal comma.
  std::optional<std::string_view> next_label();
  /// Whether a semicolon follows the field that next() gave.
  bool took_semicolon() const { return took_semicolon_; }
  /// The first text such as "1,5" that was read as two entries, but may have been meant as one.
  std::string_view doubtful_comma() const { return doubtful_comma_; }
  /// Whether some comma has a blank after it, as in "1,5, 2,5".
  bool has_spaced_comma() const { return has_spaced_comma_; }

 private:
  std::string_view take_field();
  void take_separator(std::string_view field);

  std::string_view rest_;
  const Lines& lines_;
  std::string_view doubtful_comma_;
  bool has_spaced_comma_ = false;
  bool has_other_separator_ = false;
  bool ends_in_semicolon_ = false;
  bool took_semicolon_ = false;
};

/// Returns the row without the empty cells, quoted or not, that spreadsheets save to the right of the data.
std::string_view without_empty_cells(std::string_view row);

/// The error message for an ambiguous comma in `text`, such as "1,5".
std::string decimal_comma_fault(std::string_view text);

}  // namespace qpforge::detail::text
