#pragma once

#include "verify/kkt.hpp"
#include "verify/products.hpp"
#include "verify/sides.hpp"

namespace qpforge::detail::verify {

/// Whether a variable has a finite bound, or a multiplier that speaks of one.
inline bool is_bounded(double z, double lb, double ub) { return std::isfinite(lb) || std::isfinite(ub) || z != 0; }

/// The part of the KKT conditions that does not involve Q. All members but x_at() and measure_bound() are collective.
class ConstraintScan {
 public:
  ConstraintScan(Scan& scan, const Point& point, KktMeasures& found);

  double x_at(Index slot) const { return x_[slot]; }
  /// Walks A, for `others` too.
  void measure_rows(double tightness, std::vector<BlockConsumer*> others);
  /// For a variable that is_bounded().
  void measure_bound(Index j, double x, double z, double lb, double ub);
  /// Combines all of `found` but the objective over the ranks.
  void combine();

 private:
  /// The terms of a multiplier that is paired with `side`, of a row or variable whose value is `value`.
  void measure_multiplier(double multiplier, Sides sides, double side, double value, Place at);

  Scan& scan_;
  VectorReader lambda_;
  KktMeasures& found_;
  SpreadVector<double> x_;
};

}  // namespace qpforge::detail::verify
