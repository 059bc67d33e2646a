#include "verify/exact_optimum.hpp"

#include "verify/constraint_scan.hpp"
#include "verify/fingerprint.hpp"

namespace qpforge::detail::verify {

// Where all conditions hold, xᵀQx = -(pᵀx + bᵀλ + zᵀx), and so twice the objective is pᵀx - bᵀλ - zᵀx. Here b holds
// the sides that λ presses on.
std::optional<KktMeasures> confirm_exact_optimum(Scan& scan, const Point& point, RowObservers observers) {
  const store::Description& description = scan.description();
  const VectorReader lambda = or_constant(point.lambda, 0);
  KktMeasures found;
  ConstraintScan constraints(scan, point, found);
  Fingerprint gradient;
  FingerprintedProduct q_x(point.x, gradient);
  scan.walk(store::matrix_q, {observers.of_q, &q_x});
  FingerprintedProduct a_lambda(lambda, gradient);
  constraints.measure_rows(0, {observers.of_a, &a_lambda});

  Total twice_objective;
  support::Buffer<double> terms;
  const auto add_to_gradient = [&](const VectorReader& vector, double sign_in_objective) {
    scan.for_each_part(description.n, [&](Range part, Index slot) {
      terms.resize(part.size());
      vector(part.begin, terms);
      gradient.add(part.begin, terms);
      for (const double term : terms) twice_objective.add_product(constraints.x_at(slot++), sign_in_objective * term);
    });
  };
  add_to_gradient(scan.vector(store::Dataset::p), 1);
  if (point.z) add_to_gradient(point.z, -1);
  scan.for_each_entry(description.m, {lambda, scan.lower_sides(), scan.upper_sides()},
                      [&](Index, Index, double multiplier, double low, double high) {
                        const double side = Sides{low, high}.pressed_by(multiplier);
                        twice_objective.add_product(multiplier, std::isinf(side) ? 0 : -side);
                      });
  if (point.z || description.has(store::Dataset::lb) || description.has(store::Dataset::ub)) {
    scan.for_each_entry(description.n, {or_constant(point.z, 0), scan.lower_bounds(), scan.upper_bounds()},
                        [&](Index j, Index slot, double z, double lb, double ub) {
                          if (is_bounded(z, lb, ub)) constraints.measure_bound(j, constraints.x_at(slot), z, lb, ub);
                        });
  }

  twice_objective.combine(scan.ranks());
  constraints.combine();
  found.objective = twice_objective.value() / 2;
  found.objective_size = twice_objective.size() / 2;
  const bool constraints_hold = found.feasibility.absolute.value == 0 && found.sign.absolute.value == 0 &&
                                found.complementarity.absolute.value == 0;
  return gradient.is_zero(scan.ranks()) && constraints_hold ? std::optional(found) : std::nullopt;
}

}  // namespace qpforge::detail::verify
