#include "text/decompressor.hpp"

#include <zlib.h>
#ifdef QPFORGE_HAS_BZIP2
#include <bzlib.h>
#endif
#ifdef QPFORGE_HAS_LZMA
#include <lzma.h>
#endif
#ifdef QPFORGE_HAS_ZSTD
#include <zstd.h>
#include <zstd_errors.h>
#endif

#include <algorithm>
#include <new>

namespace qpforge::detail::text {
namespace {

/// Runs one step of zlib, libbz2 or liblzma, whose streams name their buffers alike. Returns the step's code.
template <class Stream, class Step>
auto run_step(Stream& stream, std::string_view& input, std::span<char>& room, Step step) {
  const std::size_t offered = std::min<std::size_t>(room.size(), 1 << 20);  // Two of the libraries count in 32 bits.
  stream.next_in = reinterpret_cast<decltype(stream.next_in)>(const_cast<char*>(input.data()));
  stream.avail_in = input.size();
  stream.next_out = reinterpret_cast<decltype(stream.next_out)>(room.data());
  stream.avail_out = offered;
  const auto code = step();
  input.remove_prefix(input.size() - stream.avail_in);
  room = room.subspan(offered - stream.avail_out);
  return code;
}

template <class Kind>
std::unique_ptr<Decompressor> make_decompressor() {
  return std::make_unique<Kind>();
}

class Gzip final : public Decompressor {
 public:
  Gzip() {
    if (inflateInit2(&stream_, 16 + MAX_WBITS) != Z_OK) throw std::bad_alloc();
  }
  ~Gzip() override { inflateEnd(&stream_); }

  State decompress(std::string_view& input, std::span<char>& room) override {
    const int code = run_step(stream_, input, room, [&] { return inflate(&stream_, Z_NO_FLUSH); });
    if (code == Z_OK || code == Z_BUF_ERROR) return State::going;
    return code == Z_STREAM_END ? State::ended : State::damaged;
  }

 private:
  z_stream stream_{};
};

#ifdef QPFORGE_HAS_BZIP2
class Bzip2 final : public Decompressor {
 public:
  Bzip2() {
    if (BZ2_bzDecompressInit(&stream_, 0, 0) != BZ_OK) throw std::bad_alloc();
  }
  ~Bzip2() override { BZ2_bzDecompressEnd(&stream_); }

  State decompress(std::string_view& input, std::span<char>& room) override {
    const int code = run_step(stream_, input, room, [&] { return BZ2_bzDecompress(&stream_); });
    if (code == BZ_OK) return State::going;
    return code == BZ_STREAM_END ? State::ended : State::damaged;
  }

 private:
  bz_stream stream_{};
};
constexpr auto make_bzip2 = make_decompressor<Bzip2>;
#else
constexpr auto make_bzip2 = nullptr;
#endif

#ifdef QPFORGE_HAS_LZMA
class Xz final : public Decompressor {
 public:
  Xz() {
    if (lzma_stream_decoder(&stream_, std::uint64_t{1} << 31, 0) != LZMA_OK) throw std::bad_alloc();
  }
  ~Xz() override { lzma_end(&stream_); }

  State decompress(std::string_view& input, std::span<char>& room) override {
    const lzma_ret code = run_step(stream_, input, room, [&] { return lzma_code(&stream_, LZMA_RUN); });
    if (code == LZMA_OK || code == LZMA_BUF_ERROR) return State::going;
    if (code == LZMA_MEMLIMIT_ERROR || code == LZMA_MEM_ERROR) return State::too_large;
    return code == LZMA_STREAM_END ? State::ended : State::damaged;
  }

 private:
  lzma_stream stream_{};
};
constexpr auto make_xz = make_decompressor<Xz>;
#else
constexpr auto make_xz = nullptr;
#endif

#ifdef QPFORGE_HAS_ZSTD
class Zstd final : public Decompressor {
 public:
  Zstd() : context_(ZSTD_createDCtx()) {
    if (context_ == nullptr) throw std::bad_alloc();
    ZSTD_DCtx_setParameter(context_, ZSTD_d_windowLogMax, 31);  // The window of `zstd --long=31`.
  }
  ~Zstd() override { ZSTD_freeDCtx(context_); }

  State decompress(std::string_view& input, std::span<char>& room) override {
    ZSTD_inBuffer in{input.data(), input.size(), 0};
    ZSTD_outBuffer out{room.data(), room.size(), 0};
    const std::size_t code = ZSTD_decompressStream(context_, &out, &in);
    input.remove_prefix(in.pos);
    room = room.subspan(out.pos);
    if (ZSTD_isError(code) == 0) return code == 0 ? State::ended : State::going;
    const ZSTD_ErrorCode error = ZSTD_getErrorCode(code);
    const bool lacks_memory =
        error == ZSTD_error_frameParameter_windowTooLarge || error == ZSTD_error_memory_allocation;
    return lacks_memory ? State::too_large : State::damaged;
  }

 private:
  ZSTD_DCtx* context_;
};
constexpr auto make_zstd = make_decompressor<Zstd>;
#else
constexpr auto make_zstd = nullptr;
#endif

}  // namespace

const CompressionKind* compression_of(std::string_view start) {
  static constexpr CompressionKind gzip{"gzip", "zlib", make_decompressor<Gzip>};
  static constexpr CompressionKind bzip2{"bzip2", "libbz2", make_bzip2};
  static constexpr CompressionKind xz{"xz", "liblzma", make_xz};
  static constexpr CompressionKind zstd{"zstd", "libzstd", make_zstd};
  const auto has_at = [&](std::size_t offset, std::string_view bytes) {
    return start.size() >= offset && start.substr(offset).starts_with(bytes);
  };
  if (has_at(0, "\x1F\x8B")) return &gzip;
  // Text could start with "BZh", so the mark of the first block, or of an empty stream, must follow.
  if (has_at(0, "BZh") && (has_at(4, "1AY&SY") || has_at(4, "\x17rE8P\x90"))) return &bzip2;
  if (has_at(0,
             "\xFD"
             "7zXZ"))
    return &xz;
  // pzstd starts with a frame that holds no data.
  if (has_at(0, "\x28\xB5\x2F\xFD") || (has_at(1, "\x2A\x4D\x18") && (start[0] & 0xF0) == 0x50)) return &zstd;
  return nullptr;
}

}  // namespace qpforge::detail::text
