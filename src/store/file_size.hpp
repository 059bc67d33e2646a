#pragma once

#include "qpforge/index.hpp"

namespace qpforge::detail::store {

/// All of HDF5's own structures lie in this many bytes at the start of a file that we write.
inline constexpr Index header_bytes = 24 << 10;

/// Whether column indices take 64 bits.
constexpr bool needs_wide_indices(Index columns) { return columns > INT32_MAX; }

/// The size of an instance file. `nonzeros` counts the entries of Q and A, and `vector_entries` those of all float64
/// vectors.
inline double predicted_file_bytes(Index n, Index m, double nonzeros, double vector_entries,
                                   bool force_wide_indices = false) {
  const double entry_bytes = force_wide_indices || needs_wide_indices(n) ? 16 : 12;
  const double row_starts = static_cast<double>(n) + static_cast<double>(m) + 2;
  return header_bytes + entry_bytes * nonzeros + 8 * (row_starts + vector_entries);
}

}  // namespace qpforge::detail::store
