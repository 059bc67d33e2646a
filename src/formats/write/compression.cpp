#include "formats/write/compression.hpp"

#include <zlib.h>
#ifdef QPFORGE_HAS_ZSTD
#include <zstd.h>
#endif

#include <algorithm>
#include <new>

#include "qpforge/errors.hpp"

namespace qpforge::detail::formats {
namespace {

/// Writes one gzip member, since some readers stop after the first. Deflate's blocks can be joined wherever they end on
/// a byte's boundary, and the checksums of the pieces can be combined.
class GzipCompressor final : public Compressor {
 public:
  std::string header() const override { return {"\x1F\x8B\x08\0\0\0\0\0\0\x03", 10}; }

  Piece compress(std::string_view text, std::string& storage) override {
    constexpr int level = 3;  // Higher levels cost much time and save little on digits.
    constexpr std::size_t step = 1 << 20;
    z_stream stream{};
    if (deflateInit2(&stream, level, Z_DEFLATED, -MAX_WBITS, 8, Z_DEFAULT_STRATEGY) != Z_OK) throw std::bad_alloc();
    const std::unique_ptr<z_stream, decltype(&deflateEnd)> owner(&stream, deflateEnd);
    uLong checksum = 0;
    // The text goes in steps, because zlib counts in 32 bits, and so that the storage grows only as far as it is used.
    for (; !text.empty(); text.remove_prefix(std::min(step, text.size()))) {
      stream.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(text.data()));
      stream.avail_in = std::min(step, text.size());
      checksum = crc32(checksum, stream.next_in, stream.avail_in);
      stream.avail_out = 2 * step;
      storage.resize(std::max<std::size_t>(storage.size(), stream.total_out + stream.avail_out));
      stream.next_out = reinterpret_cast<Bytef*>(storage.data()) + stream.total_out;
      if (deflate(&stream, text.size() > step ? Z_NO_FLUSH : Z_SYNC_FLUSH) != Z_OK || stream.avail_out == 0)
        throw ResourceError("zlib failed to compress");
    }
    return {{storage.data(), stream.total_out}, static_cast<std::uint32_t>(checksum)};
  }

  void record(std::uint32_t checksum, Index text_bytes) override {
    checksum_ = crc32_combine(checksum_, checksum, text_bytes);
    text_bytes_ += text_bytes;
  }

  std::string trailer() const override {
    std::string bytes("\x03\0", 2);  // An empty block that is marked as the last.
    for (const std::uint64_t word : {std::uint64_t{checksum_}, text_bytes_}) {
      for (int shift = 0; shift < 32; shift += 8) bytes += static_cast<char>(word >> shift);
    }
    return bytes;
  }

 private:
  uLong checksum_ = 0;
  std::uint64_t text_bytes_ = 0;
};

#ifdef QPFORGE_HAS_ZSTD
/// Writes a frame for each piece, with its own size and checksum.
class ZstdCompressor final : public Compressor {
 public:
  ZstdCompressor() {
    if (!context_) throw std::bad_alloc();
    ZSTD_CCtx_setParameter(context_.get(), ZSTD_c_compressionLevel, 1);
    ZSTD_CCtx_setParameter(context_.get(), ZSTD_c_checksumFlag, 1);
  }

  Piece compress(std::string_view text, std::string& storage) override {
    if (text.empty()) return {};
    storage.resize(std::max(storage.size(), ZSTD_compressBound(text.size())));
    const std::size_t size = ZSTD_compress2(context_.get(), storage.data(), storage.size(), text.data(), text.size());
    if (ZSTD_isError(size) != 0) throw ResourceError(std::string("zstd failed: ") + ZSTD_getErrorName(size));
    return {{storage.data(), size}};
  }

 private:
  std::unique_ptr<ZSTD_CCtx, decltype(&ZSTD_freeCCtx)> context_{ZSTD_createCCtx(), ZSTD_freeCCtx};
};
#endif

}  // namespace

std::unique_ptr<Compressor> make_compressor(Compression compression) {
  if (compression == Compression::none) return nullptr;
  if (compression == Compression::gzip) return std::make_unique<GzipCompressor>();
#ifdef QPFORGE_HAS_ZSTD
  return std::make_unique<ZstdCompressor>();
#else
  throw InputError("this qpforge was built without libzstd; write .gz, or pipe '-o - --format mps' into zstd");
#endif
}

}  // namespace qpforge::detail::formats
