#include "families/structured/conflict.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "recipe/conflicts.hpp"
#include "support/exact_sum.hpp"

namespace qpforge::detail::families {
namespace {

Range cause_of(const Traits& traits, const Recipe& recipe) {
  constexpr double most_entries = 2e5;  // Every rank holds the whole added row.
  const Index available = traits.m() == 0 ? traits.n() : traits.m() - traits.dense_rows;
  const Index most = std::min(available, static_cast<Index>(most_entries / traits.longest_row));
  if (recipe.cause_size > most)
    recipe::refuse_contradiction(recipe, "cause-size", "family", fmt::format("it can be {} at most", most));
  return {traits.dense_rows, traits.dense_rows + recipe.cause_size.value_or(std::min<Index>(100, most))};
}

/// Returns a range of rows with their sides. For a problem without rows, returns the bounds of that range of variables,
/// written as rows.
RowBatch constraints_of(const Structure& structure, const WeakActivity& weak, Range range) {
  const support::IdList ids = support::ids_of(range);
  RowBatch batch;
  if (structure.traits().m() > 0) {
    structure.a_rows(ids, &batch.matrix);
    batch.b = batch.matrix.times([&](support::Ids variables) { return structure.x_at(variables); });
    batch.lambda = structure.lambda_at(ids);
    structure.fill_sides(ids, weak, batch);
    return batch;
  }
  for (const Index j : ids) {
    batch.matrix.add(j, 1);
    batch.matrix.end_row();
  }
  batch.x = structure.x_at(ids);
  batch.z = structure.z_at(ids, batch.x);
  structure.fill_bounds(ids, weak, batch);
  batch.b_lower = batch.lb;
  batch.b = batch.ub;
  return batch;
}

}  // namespace

Conflict::Conflict(const Structure& structure, const WeakActivity& weak, const ResolvedRecipe& resolved)
    : uses_bounds(structure.traits().m() == 0), cause_(cause_of(structure.traits(), resolved)) {
  std::map<Index, double> entries;
  support::ExactSum sides;
  double size_of_sides = 0;
  const Index first_inequality = std::clamp(structure.traits().equalities, cause_.begin, cause_.end);
  for (const Range part : {Range{cause_.begin, first_inequality}, Range{first_inequality, cause_.end}}) {
    const RowBatch cause = constraints_of(structure, weak, part);
    const SparseRows& rows = cause.matrix;
    for (Index k = 0; k < part.size(); ++k) {
      const double sign = weights_.emplace_back(std::isfinite(cause.b[k]) ? 1 : -1);
      const double used_side = sign > 0 ? cause.b[k] : cause.b_lower[k];
      const Range one = rows.row(k);
      for (Index e = one.begin; e < one.end; ++e) entries[rows.columns[e]] -= sign * rows.values[e];
      sides.add(sign * used_side);
      const Magnitude entry = Magnitude::of(std::span(rows.values).subspan(one.begin, one.size()));
      size_of_sides += std::abs(used_side) + entry.largest;
      column_sums = column_sums + entry;
    }
  }
  if (const double least = 0x1p-38 * size_of_sides; *resolved.margin < least) {
    recipe::refuse_contradiction(resolved, "margin", "family",
                                 fmt::format("a margin below {:.2g} would be lost in rounding", least));
  }
  sides.add(*resolved.margin);
  side = 0.0 - sides.value();
  for (const auto& [column, value] : entries) {
    if (value != 0) row.add(column, value);
  }
  row.end_row();
}

}  // namespace qpforge::detail::families
