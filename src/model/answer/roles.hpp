#pragma once

#include "model/answer/ladder.hpp"
#include "qpforge/recipe.hpp"
#include "random/permutation.hpp"

namespace qpforge::detail::model {

/// Real x and multipliers have so many binary digits, which keeps Ax exact: dependent rows stay consistent.
inline constexpr int answer_digits = 20;

/// How large multipliers and slacks are.
struct Sizes {
  explicit Sizes(const Recipe& recipe);

  Magnitude multiplier() const;
  double least_slack() const { return slack * Ladder(slack_decades, 1).smallest(); }

  bool real;
  double multiplier_decades;
  double slack;
  double slack_decades;
};

/// Shares out the roles among `members` rows or variables, in exact numbers. Each draws a turn from a permutation: the
/// first turns are active, the next weakly active, and the rest inactive.
class Roles {
 public:
  /// `order` and `values` are the streams of the turns and of real multipliers. With `signed_multipliers`, as for
  /// equalities, half of them are negative.
  Roles(Index members, Activity counts, const Sizes& sizes, const random::Stream& order, const random::Stream& values,
        bool signed_multipliers);

  /// Splits `count` by the shares. Without slack, whatever is not active is weakly active.
  static Activity split(Index count, double active, double weakly_active, bool has_slack);

  support::IdList turns(support::Ids ids) const { return order_.forward(ids); }
  support::Numbers multipliers(support::Ids ids) const;
  support::Numbers slacks(support::Ids ids) const;

 private:
  Activity counts_;
  Sizes sizes_;
  random::Permutation order_;
  random::Stream values_;
  bool signed_;
};

}  // namespace qpforge::detail::model
