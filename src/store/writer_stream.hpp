#pragma once

#include "support/buffer.hpp"
#include "support/raw_file.hpp"

namespace qpforge::detail::store {

/// Gathers the small writes to one part of a file into large, aligned ones, and keeps the disk busy while the caller
/// computes. What has reached the disk leaves the cache: reusing a few pages is faster than filling memory.
class WriterStream {
 public:
  /// The size of a write on a local file system: small enough to stay in the processor's cache until the kernel copies
  /// it.
  static constexpr Index local_request = 256 << 10;
  static constexpr Index largest_allocation = 16 << 10;

  /// Call this with support::stripe_bytes() of the file, before the first allocate().
  void set_stripe(Index stripe) { stripe_ = stripe; }

  /// Returns buffer space for `bytes` bytes, at most `largest_allocation`, that belong at `offset` in the file. The
  /// space may be unaligned, and must be filled before the next call.
  std::byte* allocate(const support::RawFile& file, Index offset, Index bytes);
  void flush(const support::RawFile& file);

 private:
  Index request() const { return stripe_ > 0 ? stripe_ : local_request; }
  void send_whole_request(const support::RawFile& file);
  void send_up_to(const support::RawFile& file, Index end);

  Index stripe_ = 0;
  support::Buffer<std::byte> buffer_;
  Range buffered_;   ///< The range of the file that the buffer holds, from its start.
  Range dirty_;      ///< The range that the kernel has, but has not been asked to write back.
  Range in_flight_;  ///< The range that is on its way to the disk.
};

}  // namespace qpforge::detail::store
