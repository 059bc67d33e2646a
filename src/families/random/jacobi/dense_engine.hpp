#pragma once

#include "families/random/hessian/symmetric_rows.hpp"
#include "families/random/jacobi/rotations.hpp"

namespace qpforge::detail::families {

/// Generates rows of a Q that has been rotated so often that each row depends on all others. Row i is V D Vᵀ e_i, for
/// the product V of the rotations, so it is found by rotating a unit vector backwards and forwards, and no other row
/// need be held. Rounding would make the result unsymmetric, so entry (i, j) always comes from the vector of min(i, j).
/// A range of rows therefore costs the vectors of all rows up to its end.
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

  /// A bit mask for each column, which tells which of these rows, 64 at most, have an entry in it.
  std::vector<std::uint64_t> pattern(Range rows) const;
  /// Computes Q e_i for the `lanes` rows i from `first` on. Entry j of row `first` + k goes to vectors[j · lanes + k].
  void multiply_units(Index first, support::Numbers& vectors) const;

  Index size_;
  support::Numbers diagonal_;
  std::vector<Rotation> sequence_;
};

}  // namespace qpforge::detail::families
