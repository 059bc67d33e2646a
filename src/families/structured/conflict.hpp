#pragma once

#include "families/structured/weak_activity.hpp"
#include "qpforge/recipe.hpp"

namespace qpforge::detail::families {

/// The row that makes a structure infeasible. It is minus the sum of the first sparse rows, each turned to read ≤, with
/// a side that is lower than theirs allow by the margin. Where there are no rows, the first bounds serve.
struct Conflict {
  /// Throws InputError if --cause-size or --margin is out of reach.
  Conflict(const Structure& structure, const WeakActivity& weak, const ResolvedRecipe& resolved);

  /// The Farkas certificate, but for the 1 on this row.
  double ray(Index i) const { return rests_on_bounds ? 0 : weight(i); }
  double z(Index j) const { return rests_on_bounds ? weight(j) : 0; }

  bool rests_on_bounds;
  SparseRows row;
  double side = 0;
  Magnitude column_sums;

 private:
  double weight(Index k) const { return cause_.contains(k) ? weights_[k - cause_.begin] : 0; }

  Range cause_;
  std::vector<double> weights_;  ///< 1 for an upper side, -1 for a lower one.
};

}  // namespace qpforge::detail::families
