#include "solve/active_set.hpp"

#include <algorithm>

namespace qpforge::detail::solve {

ActiveSet::ActiveSet(const Problem& whole_problem)
    : problem(whole_problem),
      factors(problem.Q),
      constraints(problem, factors.units()),
      is_member(constraints.count()),
      x(Vector::Zero(problem.p.size())) {}

void ActiveSet::add(Side side, const Vector& d, double multiplier) {
  factors.add(d);
  members.push_back(side);
  is_member[side.constraint] = true;
  multipliers.conservativeResize(size());
  multipliers[size() - 1] = multiplier;
}

void ActiveSet::drop(Index position, Vector& d) {
  factors.drop(position, d);
  is_member[members[position].constraint] = false;
  members.erase(members.begin() + position);
  std::copy(multipliers.begin() + position + 1, multipliers.end(), multipliers.begin() + position);
  multipliers.conservativeResize(size());
}

Vector ActiveSet::sizes() const {
  return x.cwiseAbs() + 1e-9 * largest_magnitude(x.cwiseQuotient(factors.units())) * factors.units();
}

void ActiveSet::widen(double relative_width) {
  constraints.widen(relative_width, sizes());
  for (Index k = 0; k < size(); ++k) {
    if (multipliers[k] >= 0 || !can_drop(k)) continue;
    members[k].sign = -members[k].sign;
    multipliers[k] = -multipliers[k];
    factors.negate(k);
  }
}

Vector ActiveSet::plus_normals(CompensatedVector start, const Vector& weights) const {
  for (Index k = 0; k < size(); ++k) {
    if (weights[k] != 0) start.add_row(constraints.normals(), members[k].constraint, members[k].sign * weights[k]);
  }
  return start.value();
}

double objective_at(const Problem& problem, const Vector& x) {
  CompensatedVector slope(problem.p);
  slope.add_product(problem.Q, x / 2);
  return compensated_dot(x, slope.value()) + problem.objective_constant;
}

}  // namespace qpforge::detail::solve
