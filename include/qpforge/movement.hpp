#pragma once

namespace qpforge {

/// How far a twin's data lie from the original's, as the largest change of an entry. Of several copies it describes
/// the first, less what the linking rows add to p.
struct Movement {
  double p = 0;
  double p_relative = 0;      ///< Over the largest entry of the old p, the new p and Qx.
  double sides = 0;           ///< Of rows and bounds.
  double sides_relative = 0;  ///< Over the largest entry of Ax and x.
};

}  // namespace qpforge
