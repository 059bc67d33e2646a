#pragma once

#include <cstdint>
#include <optional>

#include "qpforge/index.hpp"

namespace qpforge::detail::families {

/// The upper triangular R of inverse Cholesky. Entry d of a row is R[row, row + d], also past the last column.
struct BandedFactor {
  static constexpr Index copy_width = 16;
  /// Of the rows that fill_diagonals() makes at once.
  static constexpr Index tile = 128;

  Index size = 0;
  Index bandwidth = 0;
  double sigma = 1;
  double alpha = 0;
  std::optional<double> grid;  ///< Entries are rounded to it.
  Index zero_rows = 0;         ///< Chosen at random. Each gives RᵀR a zero eigenvalue.
  std::uint64_t seed = 0;

  /// Whether neither end of the matrix cuts the band in these rows of RᵀR.
  bool has_whole_band(Range rows) const { return rows.begin >= bandwidth && rows.end + bandwidth <= size; }

  /// Rows lie `stride` apart in `out`, and up to copy_width - 1 zeros are written after each.
  void fill(Range rows, double* out, Index stride) const;
  /// Entry d of row `first` + t goes to out[d · stride + t], for each t below `tile` and for one d more than there are
  /// if the bandwidth is even.
  void fill_diagonals(Index first, double* out, Index stride) const;
};

}  // namespace qpforge::detail::families
