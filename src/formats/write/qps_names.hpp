#pragma once

#include <optional>
#include <string>

#include "formats/write/number_text.hpp"
#include "store/source.hpp"

namespace qpforge::detail::formats {

/// A name in a QPS file: a text, or one letter and a number.
struct QpsName {
  std::string_view text;
  Index number = -1;

  /// Writes the name and returns its end. It may overwrite `number_room` bytes beyond the text.
  [[gnu::always_inline]] char* write(char* out) const {
    if (number < 0) return std::ranges::copy(text, out).out;
    *out = text[0];
    return write_whole_number(out + 1, number);
  }
};

/// The names in a QPS file. They are the source's names if the format can hold them, and otherwise x0, x1, ... and c0,
/// c1, ...
class QpsNames {
 public:
  explicit QpsNames(const store::Source& source);

  QpsName column(Index j) const { return names_.variables.empty() ? QpsName{"x", j} : QpsName{names_.variables[j]}; }
  QpsName row(Index i) const { return names_.rows.empty() ? QpsName{"c", i} : QpsName{names_.rows[i]}; }
  QpsName objective() const { return {names_.objective}; }
  /// The sections RHS, RANGES and BOUNDS each hold one set, under these names.
  QpsName right_sides() const { return {right_sides_}; }
  QpsName ranges() const { return {ranges_}; }
  QpsName bounds() const { return {bounds_}; }
  const std::string& problem() const { return names_.problem; }
  /// The names that were keywords, as they are written.
  const std::vector<std::string>& renamed() const { return renamed_; }
  /// The length of the longest name that is written as a text.
  std::size_t longest() const { return longest_; }

  /// Whether only the fixed format holds the names as they are.
  bool needs_fixed_format() const { return has_blanks_ && are_short_; }
  /// Makes the names fit the free format, and returns the character that then stands for a blank, if there was any.
  std::optional<char> replace_blanks();

  std::vector<std::string> warnings;

 private:
  template <class Test>
  bool any_name(Test test) const;
  /// Returns `name`, with underscores appended until no row or column has that name.
  std::string make_unique_name(std::string name) const;
  void rename_keywords();
  void warn_of_unreadable_names();

  Names names_;
  std::vector<std::string> renamed_;
  std::string right_sides_;
  std::string ranges_;
  std::string bounds_;
  std::size_t longest_ = 0;
  bool has_blanks_ = false;
  bool are_short_ = true;
};

}  // namespace qpforge::detail::formats
