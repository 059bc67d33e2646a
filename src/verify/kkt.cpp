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
    RowWeights x(point.x);
    TransposedProduct q_x(scan, x, gradients);
    scan.walk(store::matrix_q, {observers.of_q, &q_x});
  }

  Total objective;
  support::Buffer<double> terms;
  scan.for_each_part(n, {scan.vector(store::Dataset::p)}, [&](Range part, Index slot, std::span<const double> p) {
    const double* const x = constraints.x_from(slot);
    double objective_size = found.objective_size;
    double gap_size = found.gap_size;
    terms.resize(2 * part.size());
    for (Index k = 0; k < part.size(); ++k) {
      Sum& gradient = gradients[slot + k];
      terms[2 * k] = x[k] * gradient.value / 2;
      terms[2 * k + 1] = x[k] * p[k];
      objective_size += std::abs(x[k]) * (gradient.size / 2 + std::abs(p[k]));
      gradient.add(p[k]);
      gap_size += std::abs(x[k]) * gradient.size;
    }
    objective.add_all(terms);
    found.objective_size = objective_size;
    found.gap_size = gap_size;
  });
  objective.combine(scan.ranks());
  found.objective = objective.value();

  TransposedProduct a_lambda(scan, constraints.lambda(), gradients);
  constraints.measure_rows(tightness, {observers.of_a, point.lambda ? &a_lambda : nullptr});

  const auto measure_variables = [&](Range part, Index slot, std::span<double> z, std::span<const double> lb,
                                     std::span<const double> ub) {
    const double* const x = constraints.x_from(slot);
    for (Index k = 0; !point.z && k < part.size(); ++k) z[k] = fitting_z(gradients[slot + k].value, x[k], lb[k], ub[k]);
    const std::span<const double> slack_terms = constraints.measure_bounds(part, slot, {z, lb, ub});
    double gap = found.gap;
    for (Index k = 0; k < part.size(); ++k) {
      Sum gradient = gradients[slot + k];
      gradient.add(z[k]);
      found.stationarity.add(std::abs(gradient.value), gradient.size, Place::variable(part.begin + k));
      gap = gap - slack_terms[k] + x[k] * gradient.value;
    }
    found.gap = gap;
  };
  scan.for_each_part(n, {or_constant(point.z, 0), scan.lower_bounds(), scan.upper_bounds()}, measure_variables);
  constraints.combine();
  return found;
}

}  // namespace qpforge::detail::verify
