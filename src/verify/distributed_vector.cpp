#include "verify/distributed_vector.hpp"

#include <fmt/format.h>

#include "qpforge/errors.hpp"
#include "support/memory.hpp"
#include "support/units.hpp"

namespace qpforge::detail::verify {

void require_vector_memory(std::size_t bytes, const parallel::Communicator& ranks) {
  if (bytes < support::huge_page) return;
  const double available = support::available_memory(ranks.ranks_on_this_node());
  if (static_cast<double>(bytes) <= available) return;
  throw ResourceError(
      fmt::format("a rank needs {} more for its share of a vector, and has {}; use more nodes or memory",
                  support::format_bytes(static_cast<double>(bytes)), support::format_bytes(available)));
}

}  // namespace qpforge::detail::verify
