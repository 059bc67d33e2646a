#pragma once

#include <functional>
#include <span>
#include <string>
#include <string_view>

namespace qpforge::detail::text {

/// Fills the start of a buffer, and returns how many bytes that took. They are fewer than fit only at the end.
using ByteSource = std::function<std::size_t(std::span<char>)>;

/// Reads a file or a pipe, and undoes gzip, bzip2, xz or zstd if it starts as one of those does. Throws InputError if
/// it cannot be read, is cut short or is damaged.
ByteSource file_bytes(const std::string& path);
/// `bytes` must outlive the result.
ByteSource memory_bytes(std::string_view bytes);

/// While this lives, file_bytes() calls a function in this thread before each read. A caller that handles Ctrl-C itself
/// throws from there, since a small compressed file can take long to read.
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
