#pragma once

#include <optional>

#include "solve/active_set.hpp"

namespace qpforge::detail::solve {

/// What happens as the multiplier of an entering constraint grows by t: the active multipliers change by
/// -t · combination, and the violation by -t · distance².
struct Direction {
  Vector combination;             ///< Of the active normals, nearest to the entering one.
  double distance = 0;            ///< Between the two.
  double total_length = 0;        ///< Of all these normals, each with its weight: the scale of rounding errors.
  bool dependent = false;         ///< The distance is no more than rounding could cause, so x cannot move.
  bool nearly_dependent = false;  ///< It is more, but to add the constraint would leave a nearly singular set.

  std::optional<Index> blocker;  ///< The position of the first multiplier to reach zero.
  double longest_step = 0;       ///< The t at which it does, or infinity.
};

/// `d` holds the coordinates of the entering normal.
Direction direction_for(const ActiveSet& set, Side entering, const Vector& d);

}  // namespace qpforge::detail::solve
