#pragma once

#include <cmath>

namespace qpforge::detail::verify {

/// low ≤ value ≤ high, for a row of A or a variable. An infinite side is absent.
struct Sides {
  double low = 0;
  double high = 0;

  bool is_equality() const { return low == high; }
  /// A negative multiplier presses on the lower side, a positive one on the upper side, and zero on neither.
  double pressed_by(double multiplier) const { return multiplier < 0 ? low : multiplier > 0 ? high : 0; }
  /// The part of a multiplier that presses on an absent side.
  double wrong_sign(double multiplier) const { return std::isinf(pressed_by(multiplier)) ? std::abs(multiplier) : 0; }
  /// The side that a row's multiplier is measured against. A row with one side has no other, whatever the sign.
  double paired_with(double multiplier) const {
    return std::isinf(high) || (multiplier < 0 && std::isfinite(low)) ? low : high;
  }
  /// The side that `value` violates, or else the nearer one.
  double nearest(double value) const { return value - low < high - value ? low : high; }
  /// What a direction must keep to, if all points along it are to keep to these sides.
  Sides of_directions() const { return {std::isinf(low) ? low : 0, std::isinf(high) ? high : 0}; }
};

}  // namespace qpforge::detail::verify
