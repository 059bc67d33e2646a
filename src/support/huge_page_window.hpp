#pragma once

#include <cstddef>

#include "support/memory.hpp"
#include "support/raw_file.hpp"

namespace qpforge::detail::support {

/// One huge page at a time of a file on a memory file system. There write() spends most of its time on the accounts of
/// small pages, and lets in one process at a time. Linux gives huge pages on request from version 6.1 on.
class HugePageWindow {
 public:
  static constexpr Index page = huge_page;

  HugePageWindow() = default;
  HugePageWindow(const HugePageWindow&) = delete;
  HugePageWindow& operator=(const HugePageWindow&) = delete;
  ~HugePageWindow();

  /// Where those bytes of the file lie until the next call. The memory is set aside, so a store cannot fail for want of
  /// room. Null if they span two pages, or the kernel has none for them.
  ///
  /// A huge page can be slower to get than small ones: the kernel may have to compact memory, or a virtual machine to
  /// fetch it from its host. With `may_skip`, the pages after a slow one are null too.
  std::byte* at(const RawFile& file, Range bytes, bool may_skip);

 private:
  std::byte* map(const RawFile& file);

  void* addresses_ = nullptr;  ///< Enough to hold an aligned page.
  Index number_ = -1;          ///< Of the page.
  std::byte* start_ = nullptr;
  int pause_ = 0;  ///< The pages skipped after the last try. It grows while they stay slow.
  int left_to_skip_ = 0;
};

/// How many of the first `bytes` of a file to map: its whole huge pages. It is 0 if the file is small, or not on a
/// memory file system that gives them, or if QPFORGE_STRIPE_SIZE asks for requests. It must be open to read and write.
Index bytes_to_map(const RawFile& file, Index bytes);

}  // namespace qpforge::detail::support
