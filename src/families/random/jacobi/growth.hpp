#pragma once

#include "families/random/jacobi/pairs.hpp"
#include "qpforge/recipe.hpp"

namespace qpforge::detail::families {

/// Estimates the fill-in of Q as the rotations go on, without carrying them out. The choice of the engine depends on
/// it, so it uses only arithmetic that is the same on every machine.
class Growth {
 public:
  Growth(const RotationPlan& plan, Pairing pairing);

  /// The number of whole sweeps that fill Q about as much as the plan's rotations.
  Index sweeps() const { return static_cast<Index>(std::ceil(sweeps_)); }
  /// The mean length that a row would have if no two of its entries ever fell into the same column.
  double unmerged_length() const;
  /// How many columns a row can reach in so many sweeps.
  double span(Index sweeps) const;
  /// The expected mean length of a row after 0, 1, 2 ... whole sweeps.
  std::vector<double> lengths() const;
  /// The mean length of a row of the final Q. If entries often fall into the same column, it is measured on a sample
  /// that takes about `effort` steps.
  double mean_length(double effort) const;

 private:
  double expected_length() const;
  double length_after_sweep(double length, Index sweep, double share_paired) const;

  RotationPlan plan_;
  Pairing pairing_;
  double sweeps_;
};

/// The number of rotations that gives Q this mean row length.
Index rotations_for_length(RotationPlan plan, Pairing pairing, double length);

/// The limit on the number of sweeps. Rounding errors add up over the sweeps, and each sweep takes memory.
inline constexpr double most_sweeps = 1e5;

}  // namespace qpforge::detail::families
