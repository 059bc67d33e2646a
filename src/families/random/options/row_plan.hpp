#pragma once

#include "qpforge/recipe.hpp"

namespace qpforge::detail::families {

/// How many rows of A are of each kind, in their order before any shuffle.
struct RowPlan {
  /// One closing row is minus the sum of this many independent inequalities, which leaves none of them any room.
  static constexpr Index closed_group = 4;

  /// Needs m, and the amounts as counts. Without a rank it takes the largest possible.
  explicit RowPlan(const Recipe& recipe);

  Index independent_equalities = 0;
  Index dependent_equalities = 0;
  Index repeated_equalities = 0;
  Index independent_inequalities = 0;
  Index closing = 0;  ///< For a single point, or the one row that makes the instance infeasible.
  Index dependent = 0;
  Index parallel = 0;
  Index empty = 0;
  Index dense = 0;
  Index simplex = 0;  ///< 1 if the last dense row is sum(x).

  Index dense_pivots = 0;  ///< The last columns, kept for the dense rows, which are independent through them.
  Index free_columns = 0;  ///< Of the random part of the independent rows.
  Index largest_rank = 0;

  /// The rows that all other sparse rows combine.
  Index independent() const { return independent_equalities + independent_inequalities; }
  Index equalities() const { return independent_equalities + dependent_equalities + repeated_equalities; }
  Index rank() const { return independent() + dense_pivots; }
};

inline Index simplex_rows(const Recipe& recipe) { return recipe.bound_kind == BoundKind::simplex ? 1 : 0; }

/// How many tiles keep entries within `window` of their place among `columns`.
Index tiles_for(Index columns, std::optional<Index> window);

}  // namespace qpforge::detail::families
