#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

namespace qpforge::detail::support {

inline constexpr double no_limit = std::numeric_limits<double>::infinity();

/// The limits lower ≤ value ≤ upper of a row of A or a variable. An infinite side is absent.
struct Sides {
  double lower = -no_limit;
  double upper = no_limit;

  bool is_equality() const { return lower == upper; }
  /// The side on which a multiplier presses: the lower if it is negative, and the upper if it is positive. A zero
  /// multiplier gives 0.
  double pressed_by(double multiplier) const { return multiplier < 0 ? lower : multiplier > 0 ? upper : 0; }
  /// Returns |multiplier| if it presses on an absent side, and 0 otherwise.
  double wrong_sign(double multiplier) const { return std::isinf(pressed_by(multiplier)) ? std::abs(multiplier) : 0; }
  /// The side against which a row's multiplier is measured. A row with only one side gives that side, whatever the
  /// sign.
  double paired_with(double multiplier) const {
    return std::isinf(upper) || (multiplier < 0 && std::isfinite(lower)) ? lower : upper;
  }
  /// The side that `value` violates, or else the nearer one.
  double nearest(double value) const { return value - lower < upper - value ? lower : upper; }
  double projection_of(double value) const { return std::min(std::max(value, lower), upper); }
  /// The sides of the recession cone: a direction must keep to them if all points along it are to keep to these sides.
  Sides recession_cone() const { return {std::isinf(lower) ? lower : 0, std::isinf(upper) ? upper : 0}; }
};

}  // namespace qpforge::detail::support
