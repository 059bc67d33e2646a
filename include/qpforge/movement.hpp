#pragma once

namespace qpforge {

/// How far a twin's data lie from those of the original problem. If the twin has several copies, the figures describe
/// the first, less what the linking rows add to p.
struct Movement {
  double p = 0;  ///< The largest change of an entry of p.
  /// `p` divided by the largest entry of the old p, the new p and Qx, or by 1e-3 of Qx's largest term if that is more.
  double p_relative = 0;
  double sides = 0;           ///< The largest change of a side of a row, or of a bound.
  double sides_relative = 0;  ///< `sides` divided by the largest entry of Ax and x, with a floor for an x near 0.
};

}  // namespace qpforge
