#pragma once

#include <optional>

#include "solve/active_set.hpp"

namespace qpforge::detail::solve {

/// The step direction for an entering constraint. As its multiplier grows by t, the active multipliers change by
/// -t · combination, and its violation by -t · distance².
struct Direction {
  Vector combination;   ///< The weights of the combination of active normals that is nearest to the entering normal.
  double distance = 0;  ///< The distance between that combination and the entering normal, in the norm of Q⁻¹.
  /// The entering normal's length plus the weighted lengths of the active ones. Rounding errors are proportional to it.
  double total_length = 0;
  bool dependent = false;  ///< The distance is no more than rounding could cause, so x cannot move.
  /// The distance is more than rounding, but adding the constraint would leave a nearly singular active set.
  bool nearly_dependent = false;

  std::optional<Index> blocker;  ///< The position of the first multiplier to reach zero.
  double longest_step = 0;       ///< The t at which the blocker's multiplier reaches zero, or infinity.
};

/// Computes the direction for an entering constraint. `d` holds Factors::coordinates() of its normal.
Direction compute_direction(const ActiveSet& set, Side entering, const Vector& d);

}  // namespace qpforge::detail::solve
