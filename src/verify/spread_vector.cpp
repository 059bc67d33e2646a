#include "verify/spread_vector.hpp"

#include <fmt/format.h>
#include <sys/mman.h>

#include <memory>

#include "qpforge/errors.hpp"
#include "support/memory.hpp"
#include "support/units.hpp"

namespace qpforge::detail::verify {
namespace {

constexpr std::size_t huge_page = 1 << 21;

}  // namespace

void require_vector_memory(std::size_t bytes, const parallel::Communicator& ranks) {
  if (bytes < huge_page) return;
  const double available = support::available_memory(ranks.ranks_on_this_node());
  if (static_cast<double>(bytes) <= available) return;
  throw ResourceError(
      fmt::format("a rank needs {} more for its share of a vector, and has {}; use more nodes or memory",
                  support::format_bytes(static_cast<double>(bytes)), support::format_bytes(available)));
}

void prefer_huge_pages([[maybe_unused]] void* memory, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  if (std::align(huge_page, huge_page, memory, bytes) != nullptr) {
    madvise(memory, bytes / huge_page * huge_page, MADV_HUGEPAGE);
  }
#endif
}

}  // namespace qpforge::detail::verify
