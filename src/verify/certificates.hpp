#pragma once

#include "verify/kkt.hpp"

namespace qpforge::detail::verify {

/// How accurate a ray is. Both residuals of an exact ray vanish, and its slope is negative.
struct RayMeasures {
  Residual cancellation;  ///< Aᵀy + z for a Farkas certificate y, and Qd for a direction d.
  /// The violation of the sign conditions: y and z must press only on finite sides, and d must keep to every
  /// constraint.
  Residual sign;
  Total slope;        ///< The sum of y and z times the sides that they press on, or pᵀd for a direction.
  double length = 0;  ///< The ray's largest entry in magnitude.

  /// The larger of the two residuals.
  const Residual& worse() const { return sign.absolute.value > cancellation.absolute.value ? sign : cancellation; }
  double relative() const { return std::max(cancellation.relative(), sign.relative()); }
  /// Whether the ray is a certificate as it stands, in exact arithmetic.
  bool is_exact() const {
    // A smaller slope could come from products that underflow.
    return worse().absolute.value == 0 && cancellation.error == 0 && sign.error == 0 && slope.value() < -0x1p-960;
  }
};

/// Collective. Measures y and z as a certificate of infeasibility, with accurate sums. z may be empty.
RayMeasures measure_farkas_ray(Scan& scan, const VectorReader& y, const VectorReader& z, RowObservers observers = {});
/// Collective. Measures d as a certificate of unboundedness, with accurate sums.
RayMeasures measure_descent_ray(Scan& scan, const VectorReader& d, RowObservers observers = {});
/// Collective. Measures how far the point that goes with a ray violates the rows and bounds. Going far along the ray
/// must not make a violation look like rounding, so the size of the terms is capped at a multiple of 1 + |side|. Sums
/// are accurate, unless rounded ones show that no violation exceeds `enough` times the size of its terms.
Residual measure_feasibility(Scan& scan, const VectorReader& x, double enough = 0);

}  // namespace qpforge::detail::verify
