#include "families/twin/linking_rows.hpp"

#include <algorithm>

namespace qpforge::detail::families {

std::vector<LinkingRow> choose_linking_rows(const Original& original, const Copies& copies,
                                            const ResolvedRecipe& resolved) {
  const Index count = resolved.linking_rows.value_or(0);
  if (count == 0) return {};
  const random::Stream draws(*resolved.seed, random::Purpose::twin, 5);
  std::vector<std::pair<double, Index>> order;
  for (Index j = 0; j < original.n; ++j) {
    const Constraint& bound = copies.constraint(j);
    const double group = bound.is_equality()                   ? 3
                         : bound.state.slack == 0              ? 2
                         : original.problem.Q.coeff(j, j) == 0 ? 1
                                                               : 0;
    order.emplace_back(group + draws.uniform(j), j);
  }
  std::ranges::partial_sort(order, order.begin() + count);
  std::vector<LinkingRow> rows;
  // Multipliers of one size would cancel against a row that adds up the same variables.
  for (const auto& [place, j] : std::span(order).first(count))
    rows.push_back(
        {j, power_of_two_at_most(copies.units().multiplier[j]) * static_cast<double>(2 + rows.size() % 4) / 2});
  return rows;
}

}  // namespace qpforge::detail::families
