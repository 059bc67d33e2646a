#pragma once

#include "verify/scatter.hpp"

namespace qpforge::detail::verify {

/// How far a point is from what one constraint allows, and the size of the terms. A side that is met may be infinite,
/// or stand in for infinity, so it must not make the size large and every residual look small.
struct Excess {
  static Excess of_row(Sum row, Sides sides) { return {row, sides, std::max(row.size, 1.0)}; }
  static Excess of_variable(double x, Sides bounds) { return {{x, std::abs(x)}, bounds, 0}; }

  bool is_tight(double tightness) const { return violation != 0 || distance <= tightness * size; }

  double side;      ///< The violated one, or else the nearer one.
  double distance;  ///< From that side.
  double violation;
  double size;

 private:
  Excess(Sum sum, Sides sides, double largest_met_side)
      : side(sides.nearest(sum.value)),
        distance(std::abs(sum.value - side)),
        violation(sum.value < sides.lower || sum.value > sides.upper || std::isnan(distance) ? distance : 0),
        size(sum.size + (violation == 0 ? std::min(std::abs(side), largest_met_side) : std::abs(side))) {}
};

}  // namespace qpforge::detail::verify
