#pragma once

#include "support/buffer.hpp"
#include "support/huge_page_window.hpp"

namespace qpforge::detail::store {

/// How a file is best written.
struct WriteMode {
  Index stripe = 0;        ///< See support::stripe_bytes().
  Index mapped_bytes = 0;  ///< So many from its start go through a support::HugePageWindow.
  bool is_alone = true;    ///< Several ranks would wait for each other in write(), so they skip no huge page.
};

/// Gathers the small writes to one part of a file into large, aligned ones, and keeps the disk busy while the caller
/// computes. What has reached the disk leaves the cache: reusing a few pages is faster than filling memory.
class WriterStream {
 public:
  /// A request on a local file system: small enough to stay in the processor's cache until the kernel copies it.
  static constexpr Index local_request = 256 << 10;
  static constexpr Index largest_claim = 16 << 10;

  /// Call it first.
  void set_mode(WriteMode mode) { mode_ = mode; }

  /// Room for `bytes`, at most `largest_claim`, that belong at `offset`. It need not be aligned. Fill it before the
  /// next call.
  std::byte* claim(const support::RawFile& file, Index offset, Index bytes);
  void flush(const support::RawFile& file);

 private:
  Index request() const { return mode_.stripe > 0 ? mode_.stripe : local_request; }
  void send_whole_request(const support::RawFile& file);
  void send_up_to(const support::RawFile& file, Index end);

  WriteMode mode_;
  support::HugePageWindow window_;
  support::Buffer<std::byte> buffer_;
  Range buffered_;   ///< From the buffer's start.
  Range dirty_;      ///< Given to the kernel.
  Range in_flight_;  ///< On its way to the disk.
};

}  // namespace qpforge::detail::store
