#pragma once

#include <zlib.h>

#include <array>
#include <charconv>
#include <filesystem>
#include <string>
#include <type_traits>

namespace qpforge::detail::formats {

enum class Compression { none, gzip };

/// A text file written line by line. A double gets the fewest digits that read back as the same bits.
class TextOutput {
 public:
  TextOutput(std::filesystem::path path, Compression compression);
  TextOutput(const TextOutput&) = delete;
  TextOutput& operator=(const TextOutput&) = delete;
  ~TextOutput();

  template <class... Parts>
  void line(const Parts&... parts) {
    (append(parts), ...);
    pending_ += '\n';
    if (pending_.size() >= flush_size) flush();
  }

  /// The file is whole only if this returns.
  void close();

 private:
  static constexpr std::size_t flush_size = 1 << 18;

  template <class Part>
  void append(const Part& part) {
    if constexpr (std::is_arithmetic_v<Part>) {
      std::array<char, 32> digits;
      pending_.append(digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), part).ptr);
    } else {
      pending_ += part;
    }
  }
  void flush();

  std::filesystem::path path_;
  gzFile file_;
  std::string pending_;
};

}  // namespace qpforge::detail::formats
