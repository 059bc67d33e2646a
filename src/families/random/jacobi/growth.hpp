#pragma once

#include "families/random/jacobi/pairs.hpp"
#include "qpforge/recipe.hpp"

namespace qpforge::detail::families {

/// How Q fills as the rotations go on, estimated without making them. Engines are chosen by it, so it keeps to
/// arithmetic that is the same on every machine.
class Growth {
 public:
  Growth(const RotationPlan& plan, Pairing pairing);

  /// Whole sweeps that fill Q about as much.
  Index sweeps() const { return static_cast<Index>(std::ceil(sweeps_)); }
  /// The mean length of a row if no two entries ever met.
  double unmerged_length() const;
  /// How many columns a row can reach in so many sweeps.
  double span(Index sweeps) const;
  /// The mean row length after each whole sweep from 0 on, in expectation.
  std::vector<double> lengths() const;
  /// The final mean. Where entries often meet, it comes from a sample of about `effort` steps.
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

/// Rounding adds up over the sweeps, and each takes memory.
inline constexpr double most_sweeps = 1e5;

}  // namespace qpforge::detail::families
