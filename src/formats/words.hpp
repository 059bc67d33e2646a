#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>

namespace qpforge::detail::formats {

/// The first six words of a line: one more than a line of Matrix Market or of QPS entries can have.
class Words {
 public:
  Words() = default;
  /// Splits at blanks and tabs.
  explicit Words(std::string_view line);

  std::size_t size() const { return size_; }
  /// Returns word k, or "" past the last word.
  std::string_view operator[](std::size_t k) const { return k < size_ ? words_[k] : std::string_view(); }
  void add(std::string_view word) { words_[size_++] = word; }

 private:
  std::array<std::string_view, 6> words_;
  std::size_t size_ = 0;
};

/// Accepts what text::parse_real() does, and also "inf" and "infinity" with any sign and case.
std::optional<double> parse_real_or_infinity(std::string_view word);

/// Prepares a word of a file for a message: in quotes, short, and safe for a terminal.
std::string quote_word(std::string_view word);

}  // namespace qpforge::detail::formats
