#pragma once

#include <cstdint>
#include <optional>

#include "qpforge/index.hpp"

namespace qpforge::detail::families {

/// The upper triangular factor R of inverse Cholesky. Entry d of a row is R[row, row + d], which is defined even past
/// the last column.
struct BandedFactor {
  /// fill() writes so many entries at a time.
  static constexpr Index copy_width = 16;
  /// The number of rows that fill_diagonals() generates at once.
  static constexpr Index tile = 128;

  Index size = 0;
  Index bandwidth = 0;
  double sigma = 1;
  double alpha = 0;
  std::optional<double> grid;  ///< If set, every entry is rounded to a multiple of this.
  Index zero_rows = 0;         ///< How many random rows of R are 0. Each gives RᵀR a zero eigenvalue.
  std::uint64_t seed = 0;

  /// Whether neither end of the matrix cuts the band in these rows of RᵀR.
  bool has_whole_band(Range rows) const { return rows.begin >= bandwidth && rows.end + bandwidth <= size; }

  /// Writes these rows of R to `out`, `stride` apart. Up to copy_width - 1 zeros are written after each row.
  void fill(Range rows, double* out, Index stride) const;
  /// Writes `tile` rows of R by diagonals: entry d of row `first` + t goes to out[d · stride + t]. If the bandwidth is
  /// even, one surplus diagonal is written too.
  void fill_diagonals(Index first, double* out, Index stride) const;
};

}  // namespace qpforge::detail::families
