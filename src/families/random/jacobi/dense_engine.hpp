#pragma once

#include "families/random/hessian/symmetric_rows.hpp"
#include "families/random/jacobi/rotations.hpp"

namespace qpforge::detail::families {

/// Rows of Q where each depends on all others. Row i is V D Vᵀ e_i, found by taking a unit vector through all rotations
/// and back, so no other row need be held. Rounding makes that unsymmetric, so entry (i, j) always comes from the
/// vector of min(i, j): a range of rows costs the vectors of all rows up to its end.
class DenseEngine : public SymmetricRows {
 public:
  static constexpr Index lanes = 16;

  explicit DenseEngine(const Rotations& rotations);

  Index count(Range rows) override;
  void fill(Range rows, SparseRows& out) override;

 private:
  struct Rotation {
    Index i, j;
    double cos, sin;
  };

  /// For each column, which of up to 64 rows have an entry in it.
  std::vector<std::uint64_t> pattern(Range rows) const;
  /// Q e_i for the `lanes` rows from `first`, interleaved.
  void multiply_units(Index first, support::Numbers& vectors) const;

  Index size_;
  support::Numbers diagonal_;
  std::vector<Rotation> sequence_;
};

}  // namespace qpforge::detail::families
