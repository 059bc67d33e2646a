#pragma once

#include "verify/kkt.hpp"

namespace qpforge::detail::verify {

/// A ray proves its case if both residuals vanish and the slope is negative.
struct RayMeasures {
  Residual cancellation;  ///< Aᵀy + z for a Farkas certificate y, and Qd for a direction d.
  Residual sign;          ///< y ≥ 0 on inequalities and z only at finite bounds; d keeps to every constraint.
  Total slope;            ///< bᵀy + lbᵀmin(z,0) + ubᵀmax(z,0), or pᵀd.
  double length = 0;      ///< The ray's largest entry.
};

/// All three are collective. z may be empty.
RayMeasures measure_farkas_ray(Scan& scan, const VectorReader& y, const VectorReader& z, Onlookers onlookers = {});
RayMeasures measure_descent_ray(Scan& scan, const VectorReader& d, Onlookers onlookers = {});
Residual measure_feasibility(Scan& scan, const VectorReader& x);

}  // namespace qpforge::detail::verify
