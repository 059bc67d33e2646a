#include "store/file_size.hpp"

namespace qpforge::detail::store {

double predicted_file_bytes(Index n, Index m, double nonzeros, double vector_entries, bool force_wide_indices) {
  const double entry_bytes = force_wide_indices || needs_wide_indices(n) ? 16 : 12;
  const double row_starts = static_cast<double>(n) + static_cast<double>(m) + 2;
  return header_bytes + entry_bytes * nonzeros + 8 * (row_starts + vector_entries);
}

}  // namespace qpforge::detail::store
