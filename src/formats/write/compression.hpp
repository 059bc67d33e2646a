#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

#include "qpforge/index.hpp"

namespace qpforge::detail::formats {

enum class Compression { none, gzip, zstd };

/// Compresses the pieces of a text independently, so that any rank can take any piece. The file is header(), the
/// compressed pieces in order, and trailer().
class Compressor {
 public:
  struct Piece {
    std::string_view bytes;
    std::uint32_t checksum = 0;  ///< The checksum of the piece's text, if trailer() needs it.
  };

  virtual ~Compressor() = default;

  virtual std::string header() const { return {}; }
  /// The result points into `storage`.
  virtual Piece compress(std::string_view text, std::string& storage) = 0;
  /// Call this for every piece, in the order of the file, before trailer().
  virtual void record(std::uint32_t /*checksum*/, Index /*text_bytes*/) {}
  virtual std::string trailer() const { return {}; }
};

/// Returns null for Compression::none. Throws InputError if this build lacks the library.
std::unique_ptr<Compressor> make_compressor(Compression compression);

}  // namespace qpforge::detail::formats
