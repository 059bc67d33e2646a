#include "families/random/options/row_plan.hpp"

#include "families/amount.hpp"
#include "support/batch.hpp"

namespace qpforge::detail::families {

RowPlan::RowPlan(const Recipe& recipe)
    : dependent_equalities(count_of(recipe.dependent_equalities)),
      repeated_equalities(count_of(recipe.repeated_equalities)),
      parallel(count_of(recipe.parallel_rows)),
      empty(count_of(recipe.empty_rows)),
      dense(recipe.dense_rows.value_or(0) + simplex_rows(recipe)),
      simplex(simplex_rows(recipe)),
      dense_pivots(recipe.single_point ? 0 : dense) {
  const Index columns = *recipe.n - (recipe.status == Status::unbounded ? 1 : 0);
  const Index other_equalities = count_of(recipe.equalities) - dependent_equalities - repeated_equalities;
  if (recipe.single_point) closing = support::quotient_up(std::max<Index>(0, columns - other_equalities), closed_group);
  if (recipe.status == Status::infeasible) closing = 1;
  const Index open_rows = *recipe.m - dependent_equalities - repeated_equalities - closing - parallel - empty - dense;
  largest_rank = std::min(columns, open_rows + dense_pivots);

  const Index independent_rows = recipe.rank.value_or(largest_rank) - dense_pivots;
  independent_equalities = std::min(other_equalities, independent_rows);
  independent_inequalities = independent_rows - independent_equalities;
  const Index surplus_equalities = other_equalities - independent_equalities;
  dependent_equalities += surplus_equalities;
  dependent = open_rows - independent_rows - surplus_equalities;
  free_columns = columns - dense_pivots - independent_rows;
}

Index tiles_for(Index columns, std::optional<Index> window) {
  return window ? std::max<Index>(1, support::quotient_up(columns, *window)) : 1;
}

}  // namespace qpforge::detail::families
