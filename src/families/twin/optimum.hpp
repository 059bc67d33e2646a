#pragma once

#include "families/resolved_recipe.hpp"
#include "families/twin/original.hpp"

namespace qpforge::detail::families {

/// Of a constraint at an optimum. At most one is not 0.
struct State {
  double multiplier = 0;
  double slack = 0;  ///< To the nearer side.
};

struct Constraint {
  Sides sides;    ///< The original's, or where a drawn optimum has put them.
  bool at_upper;  ///< Which side is nearer, and is the one that a multiplier presses on.
  State state;

  double near_side() const { return at_upper ? sides.upper : sides.lower; }
  double outwards() const { return at_upper ? 1 : -1; }
  bool is_equality() const { return sides.lower == sides.upper; }
  /// The sides that give it the state `now` at a value. They keep its kind, and stay where they can.
  Sides sides_for(double value, State now) const {
    if (is_equality()) return {value, value};
    if (std::isinf(near_side())) return sides;
    double near = near_side();
    double far = at_upper ? sides.lower : sides.upper;
    if (now.slack == 0 || outwards() * (near - value) < now.slack / 2) near = value + outwards() * now.slack;
    if (outwards() * (value - far) <= 0) far = value - outwards() * (sides.upper - sides.lower);
    return at_upper ? Sides{far, near} : Sides{near, far};
  }
};

/// The point that a twin is built around, before any rounding or copying.
struct Optimum {
  Doubles x;
  std::vector<Constraint> constraints;
};

/// Next to a solver's x and λ, with the active set that moves the data least.
Optimum optimum_near(const Original& original, const Solution& answer);

/// From the seed, within the original's bounds, under the recipe's controls for activity and degeneracy.
Optimum drawn_optimum(const Original& original, const ResolvedRecipe& resolved);

}  // namespace qpforge::detail::families
