#pragma once

namespace qpforge {

/// How far a twin's data lie from those of the original problem. If the twin has several copies, the figures describe
/// the first, less what the linking rows add to p.
struct Movement {
  double p = 0;               ///< The largest change of an entry of p.
  double p_relative = 0;      ///< `p` divided by the largest entry of the old p, the new p and Qx.
  double sides = 0;           ///< The largest change of a side of a row, or of a bound.
  double sides_relative = 0;  ///< `sides` divided by the largest entry of Ax and x.
};

}  // namespace qpforge
