#pragma once

#include <span>

#include "support/buffer.hpp"
#include "support/raw_file.hpp"

namespace qpforge::detail::store {

/// Gathers the small writes to one part of a file into large ones, and keeps the disk busy while the caller computes.
class WriterStream {
 public:
  /// Small enough to stay in the cache until the kernel copies it.
  static constexpr Index capacity = 256 << 10;

  /// Room for `bytes`, at most `capacity`, that belong at `offset`. Fill it before the next call.
  void* claim(const support::RawFile& file, Index offset, Index bytes);
  void write(const support::RawFile& file, Index offset, std::span<const std::byte> bytes);
  void flush(const support::RawFile& file);
  void bypass_cache() { stays_cached_ = false; }

 private:
  void send(const support::RawFile& file, Index offset, std::span<const std::byte> bytes);

  support::Buffer<std::byte> buffer_;
  Range buffered_;
  Range dirty_;      ///< Given to the kernel.
  Range in_flight_;  ///< On its way to the disk.
  bool stays_cached_ = true;
};

}  // namespace qpforge::detail::store
