#pragma once

#include "families/resolved_recipe.hpp"
#include "families/structured/weak_activity.hpp"

namespace qpforge::detail::families {

/// The added row that makes a structured problem infeasible. Write the first sparse rows as aᵢᵀx ≤ bᵢ. The new row is
///
///     -Σ aᵢᵀx ≤ -Σ bᵢ - margin
///
/// so together they add up to 0 ≤ -margin. A problem without rows uses its first bounds instead.
struct Conflict {
  /// Throws InputError if --cause-size is too large or --margin too small.
  Conflict(const Structure& structure, const WeakActivity& weak, const ResolvedRecipe& resolved);

  /// The Farkas certificate's entries for row i and for the bounds of variable j. Its entry for the added row is 1.
  double ray(Index i) const { return uses_bounds ? 0 : weight(i); }
  double z(Index j) const { return uses_bounds ? weight(j) : 0; }

  bool uses_bounds;
  SparseRows row;
  double side = 0;        ///< The added row's upper side.
  Magnitude column_sums;  ///< A bound on the sums that give the added row's entries.

 private:
  double weight(Index k) const { return cause_.contains(k) ? weights_[k - cause_.begin] : 0; }

  Range cause_;  ///< The rows or bounds that the added row contradicts.
  /// For each constraint of the cause, 1 if its upper side is used and -1 if its lower one.
  std::vector<double> weights_;
};

}  // namespace qpforge::detail::families
