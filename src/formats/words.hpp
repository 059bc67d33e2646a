#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>

namespace qpforge::detail::formats {

/// The first words of a line, which are as many as any line of QPS or Matrix Market has and one more.
class Words {
 public:
  Words() = default;
  /// Splits at blanks and tabs.
  explicit Words(std::string_view line);

  std::size_t size() const { return size_; }
  /// Empty past the last.
  std::string_view operator[](std::size_t k) const { return k < size_ ? words_[k] : std::string_view(); }
  void add(std::string_view word) { words_[size_++] = word; }

 private:
  std::array<std::string_view, 6> words_;
  std::size_t size_ = 0;
};

/// As text::parse_real, but also "inf" and "infinity", with any sign and case.
std::optional<double> parse_real_or_infinity(std::string_view word);

/// A word of a file for a message: in quotes, short, and safe for a terminal.
std::string in_quotes(std::string_view word);

}  // namespace qpforge::detail::formats
