#pragma once

#include "verify/kkt.hpp"

namespace qpforge::detail::verify {

/// How accurate a ray is. Both residuals of an exact one vanish, and its slope is negative.
struct RayMeasures {
  Residual cancellation;  ///< Aᵀy + z for a Farkas certificate y, and Qd for a direction d.
  Residual sign;          ///< y and z press only on finite sides; d keeps to every constraint.
  Total slope;            ///< y and z times the sides that they press on, or pᵀd.
  double length = 0;      ///< The ray's largest entry.

  const Residual& worse() const { return sign.absolute.value > cancellation.absolute.value ? sign : cancellation; }
  double relative() const { return std::max(cancellation.relative(), sign.relative()); }
  /// Whether the ray is a certificate as it stands, in exact arithmetic.
  bool is_exact() const {
    // A smaller slope could come from products that underflow.
    return worse().absolute.value == 0 && cancellation.error == 0 && sign.error == 0 && slope.value() < -0x1p-960;
  }
};

/// All three are collective, and sum accurately. z may be empty.
RayMeasures measure_farkas_ray(Scan& scan, const VectorReader& y, const VectorReader& z, RowObservers observers = {});
RayMeasures measure_descent_ray(Scan& scan, const VectorReader& d, RowObservers observers = {});
/// The violations of a point beside a ray. Going far along the ray must not make a violation look like rounding, so
/// terms count only up to a multiple of 1 + the limit. Rounded sums will do if no violation can exceed `enough` of its
/// terms.
Residual measure_feasibility(Scan& scan, const VectorReader& x, double enough = 0);

}  // namespace qpforge::detail::verify
