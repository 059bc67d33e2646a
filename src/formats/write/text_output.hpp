#pragma once

#include <fcntl.h>

#include <array>
#include <filesystem>
#include <string>
#include <type_traits>

#include "formats/write/number_text.hpp"
#include "support/raw_file.hpp"

namespace qpforge::detail::formats {

/// A text file that one process writes line by line. A double gets the fewest digits that read back as the same bits.
class TextOutput {
 public:
  explicit TextOutput(const std::filesystem::path& path) : file_(path, O_WRONLY | O_CREAT | O_TRUNC) {}

  template <class... Parts>
  void line(const Parts&... parts) {
    (append(parts), ...);
    pending_ += '\n';
    if (pending_.size() >= flush_size) flush();
  }

  /// Call this after the last line.
  void flush() {
    file_.write(written_, pending_.data(), std::ssize(pending_));
    written_ += std::ssize(pending_);
    pending_.clear();
  }

 private:
  static constexpr std::size_t flush_size = 1 << 18;

  template <class Part>
  void append(const Part& part) {
    std::array<char, number_room> digits;
    if constexpr (std::is_floating_point_v<Part>) {
      pending_.append(digits.data(), write_shortest(digits.data(), part));
    } else if constexpr (std::is_integral_v<Part>) {
      pending_.append(digits.data(), write_whole_number(digits.data(), part));
    } else {
      pending_ += part;
    }
  }

  support::RawFile file_;
  Index written_ = 0;
  std::string pending_;
};

}  // namespace qpforge::detail::formats
