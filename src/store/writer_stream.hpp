#pragma once

#include <span>

#include "support/buffer.hpp"
#include "support/raw_file.hpp"

namespace qpforge::detail::store {

/// Gathers the small writes to one part of a file into large, aligned ones, and keeps the disk busy while the caller
/// computes. What has reached the disk leaves the cache: reusing a few pages is faster than filling memory.
class WriterStream {
 public:
  /// A request on a local file system: small enough to stay in the processor's cache until the kernel copies it.
  static constexpr Index local_request = 256 << 10;
  static constexpr Index largest_claim = 16 << 10;

  /// Call it first, with support::stripe_bytes().
  void set_stripe(Index stripe) { stripe_ = stripe; }

  /// Room for `bytes`, at most `largest_claim`, that belong at `offset`. Fill it before the next call.
  void* claim(const support::RawFile& file, Index offset, Index bytes);
  void write(const support::RawFile& file, Index offset, std::span<const std::byte> bytes);
  void flush(const support::RawFile& file);

 private:
  Index request() const { return stripe_ > 0 ? stripe_ : local_request; }
  void send_whole_request(const support::RawFile& file);
  void send_up_to(const support::RawFile& file, Index end);
  void send(const support::RawFile& file, Index offset, std::span<const std::byte> bytes);

  Index stripe_ = 0;
  support::Buffer<std::byte> buffer_;
  Index origin_ = 0;  ///< The offset that the buffer's start stands for.
  Range buffered_;
  Range dirty_;      ///< Given to the kernel.
  Range in_flight_;  ///< On its way to the disk.
};

}  // namespace qpforge::detail::store
