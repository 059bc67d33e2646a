#pragma once

#include <vector>

#include "solve/panel_matrix.hpp"

namespace qpforge::detail::solve {

/// An upper triangular matrix R that gains and loses columns.
class TriangularFactor {
 public:
  Index size() const { return std::ssize(columns_); }
  /// Appends a last column, which must have size() + 1 entries.
  void append(Vector column) { columns_.push_back(std::move(column)); }
  /// Removes a column, and returns the rotations of neighbouring rows that made R triangular again.
  std::vector<ChainedRotation> erase(Index position);
  void negate(Index position) { columns_[position] *= -1; }
  /// R⁻¹v
  Vector solve(Vector v) const;
  /// R⁻ᵀv
  Vector solve_transposed(Vector v) const;

 private:
  std::vector<Vector> columns_;
};

}  // namespace qpforge::detail::solve
