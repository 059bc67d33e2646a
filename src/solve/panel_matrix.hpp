#pragma once

#include <span>

#include "qpforge/problem.hpp"
#include "support/buffer.hpp"

namespace qpforge::detail::solve {

/// One Givens rotation of a chain, in which each rotation takes a carried column from the one before. Let `other` be
/// the column `read`. The column `write` becomes cosine · carried + sine · other, and then `carried` becomes
/// cosine · other - sine · carried.
struct ChainedRotation {
  Index read = 0;
  Index write = 0;
  double cosine = 1;
  double sine = 0;
};

/// A dense square matrix, stored as panels of 32 rows, each column by column. A chain of rotations then streams through
/// memory once, and the carried column stays in registers.
class PanelMatrix {
 public:
  static constexpr Index height = 32;

  /// Makes a matrix of zeros, padded to a whole number of panels each way.
  explicit PanelMatrix(Index size);

  Index size() const { return size_; }
  Index panels() const { return panels_; }
  /// The part of a column that lies in a panel. The next column's part follows it in memory.
  double* segment(Index panel, Index column) { return entries_.data() + offset_of(panel, column); }
  const double* segment(Index panel, Index column) const { return entries_.data() + offset_of(panel, column); }
  double& operator()(Index row, Index column) { return segment(row / height, column)[row % height]; }

  Vector column(Index index) const;
  Vector row_norms() const;
  Vector times(const Vector& y) const;
  /// Returns the matrix's transpose times `v`, and skips the zeros of `v`.
  Vector transposed_times(const Vector& v) const;
  /// Applies a chain of rotations. The carried column starts as column `from`, and is stored at the end as column `to`.
  void rotate(Index from, std::span<const ChainedRotation> chain, Index to);

 private:
  Index offset_of(Index panel, Index column) const { return (panel * panels_ * height + column) * height; }

  Index size_;
  Index panels_;
  support::Buffer<double> entries_;
};

}  // namespace qpforge::detail::solve
