// Turns a solver's approximate answer into an exact optimum of a nearby problem. A solver leaves each constraint with
// both a slack and a multiplier, and complementarity needs one of them to be 0. Dropping the slack moves a side, and
// dropping the multiplier moves p. We choose the smaller relative change.
#include <algorithm>

#include "families/twin/optimum.hpp"

namespace qpforge::detail::families {
namespace {

/// A constraint with no multiplier, and with the slack from `value` to its nearer side. A slack that is as small as
/// noise becomes 0.
Constraint inactive_at(Sides sides, double value, double unit) {
  const bool at_upper = sides.upper - value < value - sides.lower;
  const double slack = at_upper ? sides.upper - value : value - sides.lower;
  return {sides, at_upper, {.slack = slack > 0x1p-36 * unit && sides.lower < sides.upper ? slack : 0}};
}

/// Makes constraint k active or inactive, whichever changes the data less.
Constraint classify(const Original& original, const Units& units, Index k, double value, double multiplier) {
  const Sides sides = original.sides(k);
  const double slack = multiplier > 0 ? sides.upper - value : value - sides.lower;
  const bool is_active =
      sides.lower == sides.upper || std::abs(multiplier) / units.multiplier[k] > slack / units.slack[k];
  if (multiplier != 0 && is_active) return {sides, multiplier > 0, {.multiplier = multiplier}};
  return inactive_at(sides, value, units.slack[k]);
}

/// z = -(Qx + p + Aᵀλ), which leaves p as it is. It replaces the solver's own z, and absorbs the solver's dual
/// residual.
Doubles balancing_z(const Original& original, const Optimum& optimum) {
  Doubles z = original.gradient(optimum.x);
  for (Index k = original.n; k < original.constraints(); ++k) {
    const double multiplier = optimum.constraints[k].state.multiplier;
    original.for_each_term(k, [&](Index j, double coefficient) { z[j] += coefficient * multiplier; });
  }
  for (double& entry : z) entry = -entry;
  return z;
}

}  // namespace

Optimum find_optimum_near(const Original& original, const Solution& answer) {
  const Index n = original.n;
  Optimum optimum{{answer.x.data(), answer.x.data() + n}, std::vector<Constraint>(original.constraints())};
  Doubles& x = optimum.x;
  const Units units(original, x);
  for (Index k = n; k < original.constraints(); ++k)
    optimum.constraints[k] = classify(original, units, k, original.value(k, x), answer.lambda[k - n]);

  // A variable at a tight bound moves to that bound, and not the bound to it, so that x ≥ 0 stays x ≥ 0. That changes
  // the gradient and the rows a little.
  const Doubles rough_z = balancing_z(original, optimum);
  for (Index j = 0; j < n; ++j) {
    const Constraint& bound = optimum.constraints[j] = classify(original, units, j, x[j], rough_z[j]);
    if (bound.state.slack == 0) x[j] = bound.near_side();
  }
  const Doubles z = balancing_z(original, optimum);
  for (Index k = 0; k < original.constraints(); ++k) {
    Constraint& one = optimum.constraints[k];
    if (k >= n && one.state.multiplier == 0) one = inactive_at(one.sides, original.value(k, x), units.slack[k]);
    if (k < n && one.state.slack == 0) one.state.multiplier = one.is_equality() || one.outwards() * z[k] > 0 ? z[k] : 0;
  }
  return optimum;
}

}  // namespace qpforge::detail::families
