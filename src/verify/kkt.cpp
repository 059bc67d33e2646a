#include "verify/kkt.hpp"

#include "verify/constraint_scan.hpp"

namespace qpforge::detail::verify {
namespace {

// A z of this sign trades a stationarity residual for a gap of |z| times the distance, so it pays within distance 1.
double fitting_z(double gradient, double x, double lb, double ub) {
  return std::abs(x - (gradient > 0 ? lb : ub)) < 1 ? -gradient : 0;
}

}  // namespace

// The gap is summed as xᵀ(Qx + p + Aᵀλ + z) - λᵀ(Ax - side) - zᵀ(x - bound), whose terms are small near an optimum.
KktMeasures measure_kkt(Scan& scan, const Point& point, double tightness, RowObservers observers) {
  const Index n = scan.description().n;
  KktMeasures found;
  ConstraintScan constraints(scan, point, found);
  Sums gradients(n, scan.ranks());
  {
    TransposedProduct q_x(scan, point.x, gradients);
    scan.walk(store::matrix_q, {observers.of_q, &q_x});
  }

  Total objective;
  scan.for_each_entry(n, {scan.vector(store::Dataset::p)}, [&](Index, Index slot, double p) {
    const double x = constraints.x_at(slot);
    Sum& gradient = gradients[slot];
    objective.add(x * gradient.value / 2);
    objective.add(x * p);
    found.objective_size += std::abs(x) * (gradient.size / 2 + std::abs(p));
    gradient.add(p);
    found.gap_size += std::abs(x) * gradient.size;
  });
  objective.combine(scan.ranks());
  found.objective = objective.value();

  TransposedProduct a_lambda(scan, point.lambda, gradients);
  constraints.measure_rows(tightness, {observers.of_a, point.lambda ? &a_lambda : nullptr});

  const auto measure_variable = [&](Index j, Index slot, double given_z, double lb, double ub) {
    const double x = constraints.x_at(slot);
    Sum gradient = gradients[slot];
    if (is_bounded(given_z, lb, ub)) {
      const double z = point.z ? given_z : fitting_z(gradient.value, x, lb, ub);
      gradient.add(z);
      constraints.measure_bound(j, x, z, lb, ub);
    }
    found.stationarity.add(std::abs(gradient.value), gradient.size, Place::variable(j));
    found.gap += x * gradient.value;
  };
  scan.for_each_entry(n, {or_constant(point.z, 0), scan.lower_bounds(), scan.upper_bounds()}, measure_variable);
  constraints.combine();
  return found;
}

}  // namespace qpforge::detail::verify
