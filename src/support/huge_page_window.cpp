#include "support/huge_page_window.hpp"

#include <sys/mman.h>

#include <cerrno>
#include <memory>

#include "support/environment.hpp"
#include "support/stripe.hpp"

namespace qpforge::detail::support {
namespace {

// MADV_POPULATE_READ and MADV_COLLAPSE, which older headers lack.
constexpr int populate_advice = 22;
constexpr int collapse_advice = 25;
constexpr std::size_t window_addresses = 3 * HugePageWindow::page;

bool make_huge(std::byte* page) {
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
  return HugePageWindow().at(file, {0, 1}) == nullptr ? 0 : pages * HugePageWindow::page;
}

HugePageWindow::~HugePageWindow() {
  if (addresses_ != nullptr) ::munmap(addresses_, window_addresses);
}

std::byte* HugePageWindow::at(const RawFile& file, Range bytes) {
  if (bytes.begin < pages_.begin || bytes.end > pages_.end) {
    pages_ = {bytes.begin / page * page, next_boundary(bytes.end - 1, page)};
    start_ = map(file, pages_);
  }
  return start_ == nullptr ? nullptr : start_ + (bytes.begin - pages_.begin);
}

std::byte* HugePageWindow::map(const RawFile& file, Range pages) {
  if (addresses_ == nullptr) {
    void* taken = ::mmap(nullptr, window_addresses, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (taken == MAP_FAILED) return nullptr;
    addresses_ = taken;
  }
  void* aligned = addresses_;
  std::size_t room = window_addresses;
  auto* start = static_cast<std::byte*>(std::align(page, pages.size(), aligned, room));
  if (::mmap(start, pages.size(), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_FIXED, file.descriptor(), pages.begin) ==
      MAP_FAILED)
    return nullptr;
  for (Index offset = 0; offset < pages.size(); offset += page) {
    if (!make_huge(start + offset)) return nullptr;
  }
  return start;
}

}  // namespace qpforge::detail::support
