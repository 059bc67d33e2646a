#pragma once

#include "verify/residual.hpp"
#include "verify/scan.hpp"

namespace qpforge::detail::verify {

/// Further consumers of the rows of Q and A, which share a walk instead of reading the matrices again.
struct RowObservers {
  BlockConsumer* of_q = nullptr;
  BlockConsumer* of_a = nullptr;
};

/// A missing lambda is zeros. A missing z is chosen to fit: it takes up the gradient at variables near a bound.
struct Point {
  VectorReader x;
  VectorReader lambda;
  VectorReader z;
};

struct KktMeasures {
  Residual stationarity;
  Residual feasibility;
  Residual sign;
  Residual complementarity;
  double objective = 0;  ///< Without the constant, which could swamp a difference between two points.
  double objective_size = 0;
  double gap = 0;  ///< xᵀQx + pᵀx, plus λ and z times the finite sides that they press on.
  double gap_size = 0;
  Activity inequalities;  ///< Of all rows after the first `equalities`, even those with equal sides.
  Activity bounds;        ///< Of the variables with any finite bound.
};

/// Collective. A row is tight if its slack is at most `tightness` times the size of its terms.
KktMeasures measure_kkt(Scan& scan, const Point& point, double tightness, RowObservers observers = {});

}  // namespace qpforge::detail::verify
