#pragma once

#include "families/resolved_recipe.hpp"
#include "families/twin/original.hpp"

namespace qpforge::detail::families {

/// The multiplier and the slack of a constraint at an optimum. At most one of them is nonzero.
struct State {
  double multiplier = 0;
  double slack = 0;  ///< The distance to the nearer side.
};

/// A bound or a row at the optimum.
struct Constraint {
  Sides sides;    ///< The original's sides, or those to which a drawn optimum has moved them.
  bool at_upper;  ///< Whether the upper side is the nearer one. A multiplier belongs to the nearer side.
  State state;

  double near_side() const { return at_upper ? sides.upper : sides.lower; }
  /// 1 if the upper side is the nearer one, and -1 otherwise. This is also the sign of an active inequality's
  /// multiplier.
  double outwards() const { return at_upper ? 1 : -1; }
  bool is_equality() const { return sides.lower == sides.upper; }
  /// The sides that give the constraint the state `now` when its value is `value`. It stays an equality, one-sided or
  /// two-sided, and a side moves only if it must.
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

/// Finds an optimum next to a solver's x and λ, with the active set that moves the data least.
Optimum find_optimum_near(const Original& original, const Solution& answer);

/// Draws an optimum from the seed, within the original's bounds. The recipe's controls for activity and degeneracy
/// apply.
Optimum draw_optimum(const Original& original, const ResolvedRecipe& resolved);

}  // namespace qpforge::detail::families
