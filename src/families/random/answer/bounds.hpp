#pragma once

#include "families/active_set.hpp"
#include "families/random/options/options.hpp"
#include "families/row_batch.hpp"

namespace qpforge::detail::families {

/// The planted lb, ub and z. The active set's positions list first the bounded variables, then the fixed ones, and then
/// the free ones. Bounds of the kind `around` are placed around the drawn x. For the other kinds the bounds are
/// prescribed, and x is moved to fit them.
class Bounds {
 public:
  /// The options must outlive this object.
  explicit Bounds(const RandomOptions& options);

  /// How many bounded variables are active, weakly active and inactive. Fixed variables count as active.
  Activity counts() const;
  Magnitude multiplier_magnitude() const {
    return counts().active > 0 ? options_.answer_scales().multiplier() : Magnitude{};
  }

  /// Moves the drawn x of these variables onto or inside their bounds, in units of RandomOptions::x_unit.
  void place(support::Ids variables, support::Numbers& x) const;
  /// A bound on x after place(), given a bound on the drawn x.
  Magnitude placed_magnitude(Magnitude drawn) const;
  /// Sets the batch's lb, ub and z from its x. A missing bound is infinite.
  void fill(Range variables, RowBatch& batch) const;

 private:
  /// Whether the near bound, which is the one that is active or has the drawn slack, is the upper one.
  bool near_is_upper(Index candidate) const;
  /// The value of the near bound for any kind but `around`, in units of RandomOptions::x_unit.
  double near_bound(Index candidate) const;
  /// The value of the k-th nonzero variable on a simplex, in the same units.
  double simplex_weight(Index k) const;
  void fill_fixed(const support::Subset& own, support::Ids positions, RowBatch& batch) const;

  const RandomOptions& options_;
  Range candidates_;  ///< The variables that may have bounds: all but those of an unbounded ray.
  Range inactive_;    ///< The active set's positions of the variables whose bounds are inactive.
  Range fixed_;       ///< The active set's positions of the fixed variables.
  ActiveSet active_set_;
  ActiveSet fixed_set_;
  random::Stream sides_;
  GeometricSpread room_;  ///< The distances from 0 of the variables that are off a prescribed bound.
  double tiny_;           ///< The magnitude of a bound of the kind `near_zero`.
};

}  // namespace qpforge::detail::families
