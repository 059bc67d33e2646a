#pragma once

#include "verify/scatter.hpp"

// How far a point is from what one constraint allows, and the size of the terms. A limit that is met may be infinite,
// or stand in for infinity, so it must not make the size large and every residual look small.
namespace qpforge::detail::verify {

struct RowExcess {
  RowExcess(Sum row, double b, bool equality)
      : value(row.value - b),
        violation(equality || std::isnan(value) ? std::abs(value) : std::max(value, 0.0)),
        size(row.size + (violation == 0 ? std::min(std::abs(b), std::max(row.size, 1.0)) : std::abs(b))) {}

  double value;  ///< (Ax - b)_i
  double violation;
  double size;
};

struct BoundExcess {
  BoundExcess(double x, double lb, double ub)
      : violation(std::max({lb - x, x - ub, 0.0})),
        size(std::abs(x) + (violation == 0 ? 0 : std::abs(x < lb ? lb : ub))) {}

  double violation;
  double size;
};

/// The part of a row's multiplier that presses on a side which the row lacks.
inline double wrong_sign(double multiplier, double b, bool equality) {
  return equality ? 0 : std::isinf(b) ? std::abs(multiplier) : std::max(-multiplier, 0.0);
}

}  // namespace qpforge::detail::verify
