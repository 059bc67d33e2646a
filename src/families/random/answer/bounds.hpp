#pragma once

#include "families/active_set.hpp"
#include "families/random/options/options.hpp"
#include "families/row_batch.hpp"

namespace qpforge::detail::families {

/// lb, ub and z. The active set's positions list the bounded variables, then the fixed ones, then the free ones.
/// Bounds of the kind `around` follow x. The other kinds are given, and x follows them.
class Bounds {
 public:
  /// The options must outlive this.
  explicit Bounds(const RandomOptions& options);

  /// Fixed variables count as active.
  Activity counts() const;
  Magnitude multiplier_magnitude() const {
    return counts().active > 0 ? options_.answer_scales().multiplier() : Magnitude{};
  }

  /// Moves the drawn x of these variables onto or inside their bounds, in units of RandomOptions::x_unit.
  void place(support::Ids variables, support::Numbers& x) const;
  /// Of what place() makes of such an x.
  Magnitude placed(Magnitude drawn) const;
  /// Needs the batch's x. A missing bound is infinite.
  void fill(Range variables, RowBatch& batch) const;

 private:
  /// The near side is the active or the slack one.
  bool near_is_upper(Index candidate) const;
  /// The near side of a kind other than `around`, in the units of place().
  double near_bound(Index candidate) const;
  /// The x of the k-th variable that is not 0.
  double simplex_weight(Index k) const;
  void fill_fixed(const support::Subset& own, support::Ids positions, RowBatch& batch) const;

  const RandomOptions& options_;
  Range candidates_;  ///< All but the variables of an unbounded ray.
  Range inactive_;    ///< Of the positions,
  Range fixed_;       ///< as is this.
  ActiveSet active_set_;
  ActiveSet fixed_set_;
  random::Stream sides_;
  GeometricSpread room_;
  double tiny_;  ///< The size of a bound near zero.
};

}  // namespace qpforge::detail::families
