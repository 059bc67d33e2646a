#include "families/twin/original.hpp"

#include <algorithm>

#include "support/problem_sides.hpp"

namespace qpforge::detail::families {
namespace {

/// The median magnitude of the values, ignoring those so far below the largest that they may be a solver's noise.
double typical_magnitude(Doubles values) {
  for (double& value : values) value = std::abs(value);
  const double noise = 1e-6 * std::ranges::max(values);
  std::erase_if(values, [noise](double value) { return value <= noise; });
  if (values.empty()) return 1;
  const auto middle = values.begin() + std::ssize(values) / 2;
  std::ranges::nth_element(values, middle);
  return *middle;
}

}  // namespace

Sides Original::sides(Index k) const {
  return k < n ? support::variable_sides(problem, k) : support::row_sides(problem, k - n);
}

Doubles Original::gradient(const Doubles& x) const {
  Doubles slopes(n);
  for (Index j = 0; j < n; ++j) slopes[j] = row_times(problem.Q, j, x.data()) + problem.p[j];
  return slopes;
}

// `typical_x` has a floor, since all of a solver's x is noise where the true optimum is 0.
Units::Units(const Original& original, const Doubles& x) : typical_x(std::max(typical_magnitude(x), 0x1p-10)) {
  Doubles costs(original.n);
  for (Index j = 0; j < original.n; ++j)
    costs[j] = std::max(std::abs(original.problem.p[j]), std::abs(row_times(original.problem.Q, j, x.data())));
  const double typical_cost = typical_magnitude(costs);
  for (Index k = 0; k < original.constraints(); ++k) {
    double terms = 0;
    double reach = 0;
    original.for_each_term(k, [&](Index j, double coefficient) {
      terms += std::abs(coefficient) * std::max(std::abs(x[j]), typical_x);
      reach = std::max(reach, std::abs(coefficient) / std::max(costs[j], typical_cost));
    });
    slack.push_back(terms > 0 ? terms : typical_x);
    multiplier.push_back(reach > 0 ? 1 / reach : typical_cost);
  }
}

}  // namespace qpforge::detail::families
