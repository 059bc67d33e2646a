#pragma once

#include "verify/scan.hpp"

namespace qpforge::detail::verify {

/// Where the value of one row or variable lies relative to its two sides, and the size of the terms of that difference.
/// A side that is met may be infinite, or stand in for infinity, so it must not make the size large and every residual
/// look small.
struct Excess {
  template <class Sum>
  static Excess of_row(const Sum& row, Rounding rounding, Sides sides) {
    const Estimate lower = row.estimate(rounding, -sides.lower);
    const Estimate upper = row.estimate(rounding, -sides.upper);
    return {sides, lower.value, upper.value, lower.size, std::max(lower.size, 1.0), std::max(lower.error, upper.error)};
  }
  static Excess of_variable(double x, Sides bounds) {
    return {bounds, x - bounds.lower, x - bounds.upper, std::abs(x), 0, 0};
  }

  /// Whether the constraint is violated, or its slack is at most `tight_relative` times `size`.
  bool is_tight(double tight_relative) const { return violation != 0 || distance <= tight_relative * size; }
  /// A bound on the error of `violation`. It is 0 if the constraint is met by more than the error of its sum.
  double violation_error() const { return violation != 0 || distance < error ? error : 0; }

  double from_lower;  ///< The value minus the lower side.
  double from_upper;  ///< The value minus the upper side.
  double side;        ///< The violated side, or else the nearer one.
  double distance;    ///< The distance of the value from `side`.
  double violation;   ///< `distance` if the constraint is violated, and otherwise 0.
  double size;        ///< The sum of the magnitudes of the terms, against which the violation is measured.
  double error;       ///< A bound on the error of each distance.

 private:
  Excess(Sides sides, double lower, double upper, double terms, double largest_met_side, double sum_error)
      : from_lower(lower),
        from_upper(upper),
        side(lower < -upper ? sides.lower : sides.upper),
        distance(std::abs(lower < -upper ? lower : upper)),
        violation(lower >= 0 && upper <= 0 ? 0 : distance),
        size(terms + (violation == 0 ? std::min(std::abs(side), largest_met_side) : std::abs(side))),
        error(sum_error) {}
};

}  // namespace qpforge::detail::verify
