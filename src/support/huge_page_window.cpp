#include "support/huge_page_window.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <cerrno>
#include <memory>
#include <utility>

#include "support/environment.hpp"
#include "support/stopwatch.hpp"
#include "support/stripe.hpp"

namespace qpforge::detail::support {
namespace {

// MADV_POPULATE_READ and MADV_COLLAPSE, which older headers lack.
constexpr int populate_advice = 22;
constexpr int collapse_advice = 25;
constexpr std::size_t window_addresses = 2 * HugePageWindow::page;
constexpr double small_pages_seconds = 1e-3;  // What write() takes for as many bytes.

bool make_huge(void* page) {
  if (::madvise(page, 1, populate_advice) != 0) return false;  // The kernel does not collapse a hole.
  // It asks for another try while a neighbouring rank is at the same page.
  for (int tries = 0; tries < 3; ++tries) {
    if (::madvise(page, HugePageWindow::page, collapse_advice) == 0) return true;
    if (errno != EAGAIN) break;
  }
  return false;
}

}  // namespace

Index bytes_to_map(const RawFile& file, Index bytes) {
  const Index pages = bytes / HugePageWindow::page;
  if (pages < 8 || !is_in_memory(file.descriptor()) || !environment_text("QPFORGE_STRIPE_SIZE").empty()) return 0;
  return HugePageWindow().at(file, {0, 1}, false) == nullptr ? 0 : pages * HugePageWindow::page;
}

HugePageWindow::~HugePageWindow() {
  if (addresses_ != nullptr) ::munmap(addresses_, window_addresses);
}

std::byte* HugePageWindow::at(const RawFile& file, Range bytes, bool may_skip) {
  const Index number = bytes.begin / page;
  if (bytes.end > (number + 1) * page) return nullptr;
  if (std::exchange(number_, number) != number) {
    start_ = nullptr;
    if (left_to_skip_-- == 0) {
      const Stopwatch mapping;
      start_ = map(file);
      left_to_skip_ = pause_ = may_skip && mapping.seconds() > small_pages_seconds ? std::min(4 * pause_ + 3, 63) : 0;
    }
  }
  return start_ == nullptr ? nullptr : start_ + bytes.begin % page;
}

std::byte* HugePageWindow::map(const RawFile& file) {
  if (addresses_ == nullptr) {
    void* taken = ::mmap(nullptr, window_addresses, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (taken == MAP_FAILED) return nullptr;
    addresses_ = taken;
  }
  void* start = addresses_;
  std::size_t room = window_addresses;
  std::align(page, page, start, room);
  if (::mmap(start, page, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_FIXED, file.descriptor(), number_ * page) ==
      MAP_FAILED)
    return nullptr;
  return make_huge(start) ? static_cast<std::byte*>(start) : nullptr;
}

}  // namespace qpforge::detail::support
