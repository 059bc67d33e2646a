#include "families/twin/optimum.hpp"

namespace qpforge::detail::families {

Sides Constraint::sides_for(double value, State now) const {
  if (is_equality()) return {value, value};
  if (std::isinf(near_side())) return sides;
  double near = near_side();
  double far = at_upper ? sides.lower : sides.upper;
  if (now.slack == 0 || outwards() * (near - value) < now.slack / 2) near = value + outwards() * now.slack;
  if (outwards() * (value - far) <= 0) far = value - outwards() * (sides.upper - sides.lower);
  return at_upper ? Sides{far, near} : Sides{near, far};
}

}  // namespace qpforge::detail::families
