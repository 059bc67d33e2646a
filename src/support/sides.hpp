#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

namespace qpforge::detail::support {

inline constexpr double no_limit = std::numeric_limits<double>::infinity();

/// lower ≤ value ≤ upper, for a row of A or a variable. An infinite side is absent.
struct Sides {
  double lower = -no_limit;
  double upper = no_limit;

  bool is_equality() const { return lower == upper; }
  /// A negative multiplier presses on the lower side, a positive one on the upper side, and zero on neither.
  double pressed_by(double multiplier) const { return multiplier < 0 ? lower : multiplier > 0 ? upper : 0; }
  /// The part of a multiplier that presses on an absent side.
  double wrong_sign(double multiplier) const { return std::isinf(pressed_by(multiplier)) ? std::abs(multiplier) : 0; }
  /// The side that a row's multiplier is measured against. A row with one side has no other, whatever the sign.
  double paired_with(double multiplier) const {
    return std::isinf(upper) || (multiplier < 0 && std::isfinite(lower)) ? lower : upper;
  }
  /// The side that `value` violates, or else the nearer one.
  double nearest(double value) const { return value - lower < upper - value ? lower : upper; }
  double projection_of(double value) const { return std::min(std::max(value, lower), upper); }
  /// What a direction must keep to, if all points along it are to keep to these sides.
  Sides of_directions() const { return {std::isinf(lower) ? lower : 0, std::isinf(upper) ? upper : 0}; }
};

}  // namespace qpforge::detail::support
