#pragma once

#include <optional>
#include <string>

#include "formats/text_output.hpp"
#include "store/source.hpp"

namespace qpforge::detail::formats {

/// What a QPS file calls things: by the source's names if the format can hold them, and else xj and ci from 0.
class QpsNames {
 public:
  explicit QpsNames(const store::Source& source);

  std::string column(Index j) const { return names_.variables.empty() ? "x" + std::to_string(j) : names_.variables[j]; }
  std::string row(Index i) const { return names_.rows.empty() ? "c" + std::to_string(i) : names_.rows[i]; }
  const std::string& problem() const { return names_.problem; }
  const std::string& objective() const { return names_.objective; }
  /// `name`, or one like it that no row or column has: readers tell by the name whether a line has a set.
  std::string unused(std::string name) const;

  /// Whether only the fixed format holds them as they are.
  bool need_fixed_format() const { return has_blanks_ && are_short_; }
  /// Makes them fit the free format, and returns the character that then stands for a blank, if there was any.
  std::optional<char> replace_blanks();

  std::vector<std::string> warnings;

 private:
  template <class Test>
  bool any_name(Test test) const;

  Names names_;
  bool has_blanks_ = false;
  bool are_short_ = true;
};

/// The lines of data in a QPS file.
class QpsCards {
 public:
  QpsCards(TextOutput& out, bool fixed) : out_(out), fixed_(fixed) {}

  void section(std::string_view name) { out_.line(name); }
  /// `kind` and `second` may be empty.
  void card(std::string_view kind, std::string_view first, std::string_view second = {},
            std::optional<double> value = {});
  /// Whether a number was too long for the fixed format.
  bool has_overflowed() const { return has_overflowed_; }

 private:
  TextOutput& out_;
  bool fixed_;
  bool has_overflowed_ = false;
  std::string line_;
};

}  // namespace qpforge::detail::formats
