#pragma once

#include "families/drift.hpp"
#include "families/geometric_spread.hpp"
#include "random/permutation.hpp"

namespace qpforge::detail::families {

/// Real x and multipliers have so many binary digits, which keeps Ax exact: dependent rows stay consistent.
inline constexpr int answer_digits = 20;

/// How large multipliers and slacks are.
struct AnswerScales {
  Magnitude multiplier() const;
  double least_slack() const { return slack * GeometricSpread(slack_decades, 1).smallest(); }

  bool real;
  double multiplier_decades;
  double slack;
  double slack_decades;
  double multiplier_unit = 1;  ///< A power of two, or 0.
};

/// Says which of `members` rows or variables are active, in exact numbers. A random permutation gives each a position:
/// the first are active, the next weakly active, and the rest inactive. Along a sequence the positions rotate.
class ActiveSet {
 public:
  /// `order` and `values` are the streams of the positions and of real multipliers. With `signed_multipliers`, as for
  /// equalities, half of them are negative.
  ActiveSet(Index members, Activity counts, const AnswerScales& sizes, const random::Stream& order,
            const random::Stream& values, bool signed_multipliers, const Drift& drift);

  /// Splits `count` by the shares. Without slack, whatever is not active is weakly active.
  static Activity split(Index count, double active, double weakly_active, bool has_slack);

  /// The positions before any step.
  support::IdList places(support::Ids ids) const { return order_.forward(ids); }
  support::IdList positions(support::Ids ids) const;
  support::Numbers multipliers(support::Ids ids) const;
  support::Numbers slacks(support::Ids ids) const;

 private:
  Activity counts_;
  AnswerScales sizes_;
  random::Permutation order_;
  random::Stream values_;
  bool signed_;
  Index counted_;  ///< Members beyond these have no constraint.
  Index rotation_;
};

}  // namespace qpforge::detail::families
