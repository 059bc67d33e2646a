#pragma once

#include "families/drift.hpp"
#include "families/geometric_spread.hpp"
#include "random/permutation.hpp"

namespace qpforge::detail::families {

/// The binary digits after the point in a real-valued x or multiplier. So few keep Ax exact, and therefore keep
/// dependent rows consistent.
inline constexpr int answer_digits = 20;

/// The sizes of the multipliers and slacks that an ActiveSet draws.
struct AnswerScales {
  Magnitude multiplier() const;
  double least_slack() const { return slack * GeometricSpread(slack_decades, 1).smallest(); }

  bool real;  ///< Whether each multiplier has a random real factor. Otherwise it is a power of two.
  double multiplier_decades;
  double slack;
  double slack_decades;
  double multiplier_unit = 1;  ///< A factor of every multiplier: a power of two, or 0.
};

/// Chooses which of `members` rows or variables are active, with exactly the counts that were asked for. A random
/// permutation gives each member a position. The first positions are active, the next weakly active, and the rest
/// inactive. Along a sequence the positions shift cyclically.
class ActiveSet {
 public:
  /// The stream `order` draws the positions, and `values` the real multipliers. If `signed_multipliers` is set, as for
  /// equalities, each multiplier has a random sign.
  ActiveSet(Index members, Activity counts, const AnswerScales& sizes, const random::Stream& order,
            const random::Stream& values, bool signed_multipliers, const Drift& drift);

  /// Splits `count` constraints into the three kinds. `active` is a share of all, and `weakly_active` a share of the
  /// rest. If there is no slack, all that are not active are weakly active.
  static Activity split(Index count, double active, double weakly_active, bool has_slack);

  /// The members' positions at step 0 of a sequence.
  support::IdList initial_positions(support::Ids ids) const { return order_.forward(ids); }
  /// The members' positions at the recipe's step.
  support::IdList positions(support::Ids ids) const;
  support::Numbers multipliers(support::Ids ids) const;
  support::Numbers slacks(support::Ids ids) const;

 private:
  Activity counts_;
  AnswerScales sizes_;
  random::Permutation order_;
  random::Stream values_;
  bool signed_;
  Index counted_;   ///< The positions that have a constraint. A member at a later position has none.
  Index rotation_;  ///< How far the positions have shifted since step 0.
};

}  // namespace qpforge::detail::families
