#pragma once

#include "qpforge/recipe.hpp"

namespace qpforge::detail::families {

/// How many rows of A are of each kind. The fields are in the order of the rows, before any shuffle.
///
/// A closing row is minus the sum of some independent rows, with minus the sum of their sides as its own side. Together
/// they can only hold as equalities, which leaves none of them any slack. In an infeasible instance, that side is lower
/// still by the margin.
struct RowPlan {
  /// The number of independent inequalities that each closing row of --single-point sums. The last may sum fewer.
  static constexpr Index closed_group = 4;

  /// The recipe must have m, and its amounts must be counts. If it has no rank, the plan takes the largest possible.
  explicit RowPlan(const Recipe& recipe);

  Index independent_equalities = 0;
  Index dependent_equalities = 0;
  Index repeated_equalities = 0;
  Index independent_inequalities = 0;
  Index closing = 0;  ///< The closing rows of --single-point, or the one that makes the instance infeasible.
  Index dependent = 0;
  Index parallel = 0;
  Index empty = 0;
  Index dense = 0;
  Index simplex = 0;  ///< 1 if the last dense row is sum(x).

  Index dense_pivots = 0;  ///< The number of last columns that are reserved to make the dense rows independent.
  Index free_columns = 0;  ///< The number of columns in the random part of the independent rows [I | random].
  Index largest_rank = 0;

  /// The number of independent sparse rows. Every other sparse row is a combination of them.
  Index independent() const { return independent_equalities + independent_inequalities; }
  Index equalities() const { return independent_equalities + dependent_equalities + repeated_equalities; }
  Index rank() const { return independent() + dense_pivots; }
};

inline Index simplex_rows(const Recipe& recipe) { return recipe.bound_kind == BoundKind::simplex ? 1 : 0; }

/// The number of diagonal blocks into which `columns` must be cut so that none is wider than `window`.
Index tiles_for(Index columns, std::optional<Index> window);

}  // namespace qpforge::detail::families
