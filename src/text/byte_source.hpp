#pragma once

#include <functional>
#include <span>
#include <string>
#include <string_view>

namespace qpforge::detail::text {

/// A stream of bytes. Each call fills the start of a buffer and returns the number of bytes, which is less than the
/// buffer's size only at the end.
using ByteSource = std::function<std::size_t(std::span<char>)>;

/// Reads a file or a pipe, and decompresses it if its first bytes are those of gzip, bzip2, xz or zstd. Throws
/// InputError if it cannot be read, is cut short or is damaged.
ByteSource file_bytes(const std::string& path);
/// Reads from memory. `bytes` must outlive the result.
ByteSource memory_bytes(std::string_view bytes);

/// While this object lives, file_bytes() calls `throw_if_interrupted` before each read in this thread. A caller that
/// handles Ctrl-C itself needs that, since a small compressed file can take long to read.
class InterruptibleReading {
 public:
  explicit InterruptibleReading(std::function<void()> throw_if_interrupted);
  InterruptibleReading(const InterruptibleReading&) = delete;
  InterruptibleReading& operator=(const InterruptibleReading&) = delete;
  ~InterruptibleReading();

 private:
  std::function<void()> outer_;
};

}  // namespace qpforge::detail::text
