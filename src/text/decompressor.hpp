#pragma once

#include <memory>
#include <span>
#include <string_view>

// This header gives one interface to zlib, libbz2, liblzma and libzstd.
namespace qpforge::detail::text {

/// Unpacks one stream.
class Decompressor {
 public:
  enum class State { going, ended, damaged, too_large };

  Decompressor() = default;
  Decompressor(const Decompressor&) = delete;
  Decompressor& operator=(const Decompressor&) = delete;
  virtual ~Decompressor() = default;

  /// Takes bytes from the front of `input`, and fills the front of `room`. Both shrink by what was used.
  virtual State decompress(std::string_view& input, std::span<char>& room) = 0;
};

struct CompressionKind {
  const char* name;  ///< The format's name, which is also that of its command.
  const char* library;
  std::unique_ptr<Decompressor> (*make)();  ///< The factory is null if this build lacks the library.
};

/// compression_of() looks at no more bytes than this.
inline constexpr std::size_t longest_magic = 10;

/// Returns the compression that the first bytes of a file indicate, or null for none.
const CompressionKind* compression_of(std::string_view start);

}  // namespace qpforge::detail::text
