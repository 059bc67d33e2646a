#pragma once

#include <cstddef>

#include "support/raw_file.hpp"

namespace qpforge::detail::support {

/// A moving part of a file on a memory file system, mapped in huge pages. There write() spends most of its time on the
/// accounts of small pages, and lets in one process at a time. Linux gives huge pages on request from version 6.1 on.
class HugePageWindow {
 public:
  static constexpr Index page = 2 << 20;

  HugePageWindow() = default;
  HugePageWindow(const HugePageWindow&) = delete;
  HugePageWindow& operator=(const HugePageWindow&) = delete;
  ~HugePageWindow();

  /// Where those bytes of the file lie until the next call: a page at most. Null if the kernel has no huge page for
  /// them. Otherwise it has set the memory aside, so a store cannot fail for want of room.
  std::byte* at(const RawFile& file, Range bytes);

 private:
  std::byte* map(const RawFile& file, Range pages);

  void* addresses_ = nullptr;  ///< Enough to hold two aligned pages.
  Range pages_;
  std::byte* start_ = nullptr;  ///< Of those pages.
};

/// How many of the first `bytes` of a file to map: its whole huge pages. It is 0 if the file is small, or not on a
/// memory file system that gives them, or if QPFORGE_STRIPE_SIZE asks for requests. It must be open to read and write.
Index bytes_to_map(const RawFile& file, Index bytes);

}  // namespace qpforge::detail::support
