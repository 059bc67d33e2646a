#include "families/structured/conflict.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "recipe/conflicts.hpp"
#include "support/exact_sum.hpp"

namespace qpforge::detail::families {
namespace {

Range cause_of(const Traits& traits, const Recipe& recipe) {
  constexpr double most_entries = 2e5;  // Every rank holds the row.
  const Index available = traits.m() == 0 ? traits.n() : traits.m() - traits.dense_rows;
  const Index most = std::min(available, static_cast<Index>(most_entries / traits.longest_row));
  if (recipe.cause_size > most)
    recipe::contradiction(recipe, "cause-size", "family", fmt::format("it can be {} at most", most));
  return {traits.dense_rows, traits.dense_rows + recipe.cause_size.value_or(std::min<Index>(100, most))};
}

}  // namespace

Conflict::Conflict(const Structure& structure, const WeakActivity& constraints, const Recipe& resolved)
    : rests_on_bounds(structure.traits().m() == 0), cause_(cause_of(structure.traits(), resolved)) {
  std::map<Index, double> entries;
  support::ExactSum sides;
  double size_of_sides = 0;
  for (Index k = cause_.begin; k < cause_.end; ++k) {
    SparseRows one;
    rests_on_bounds ? one.add(k, 1) : structure.a_row(k, one);
    one.end_row();
    const double value =
        one.times([&](support::Ids ids) { return each_of(ids, [&](Index j) { return structure.x(j); }); })[0];
    const Sides own = rests_on_bounds ? constraints.bounds(k, value, structure.z(k))
                                      : constraints.sides(k, value, structure.lambda(k));
    const double sign = weights_.emplace_back(std::isfinite(own.upper) ? 1 : -1);
    const double pressed = sign > 0 ? own.upper : own.lower;
    for (Index e = 0; e < one.entries(); ++e) entries[one.columns[e]] -= sign * one.values[e];
    sides.add(sign * pressed);
    const Magnitude entry = Magnitude::of(one.values);
    size_of_sides += std::abs(pressed) + entry.largest;
    column_sums = column_sums + entry;
  }
  if (const double least = 0x1p-38 * size_of_sides; *resolved.margin < least) {
    recipe::contradiction(resolved, "margin", "family",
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
