#include "verify/exact_optimum.hpp"

#include "support/simd.hpp"
#include "verify/constraint_scan.hpp"
#include "verify/fingerprint.hpp"

namespace qpforge::detail::verify {

// Where all conditions hold, xᵀQx = -(pᵀx + bᵀλ + zᵀx), and so twice the objective is pᵀx - bᵀλ - zᵀx. Here b holds
// the sides that λ presses on.
std::optional<KktMeasures> confirm_exact_optimum(Scan& scan, const Point& point, RowObservers observers) {
  const store::Description& description = scan.description();
  KktMeasures found;
  scan.forget_rounding();
  const KktOptions options;
  ConstraintScan constraints(scan, point, options, found);
  Fingerprint gradient;
  RowWeights x(point.x);
  FingerprintedProduct q_x(scan, x, gradient);
  scan.walk(store::matrix_q, {observers.of_q, &q_x});

  Total& twice_objective = found.twice_objective;
  scan.for_each_part(description.n, {scan.vector(store::Dataset::p)}, [&](Range part, Index slot, std::span<double> p) {
    gradient.add(part.begin, p);
    twice_objective.add_products(constraints.x_from(slot), p);
  });
  if (point.z || description.has(store::Dataset::lb) || description.has(store::Dataset::ub)) {
    scan.for_each_part(description.n, {or_constant(point.z, 0), scan.lower_bounds(), scan.upper_bounds()},
                       [&](Range part, Index slot, std::span<double> z, std::span<double> lb, std::span<double> ub) {
                         constraints.measure_bounds(part, slot, {z, lb, ub});
                         if (!point.z) return;
                         gradient.add(part.begin, z);
                         support::for_each_lane(z.size(), [z](std::size_t k) { z[k] = -z[k]; });
                         twice_objective.add_products(constraints.x_from(slot), z);
                       });
  }

  FingerprintedProduct a_lambda(scan, constraints.lambda(), gradient);
  support::Buffer<double> negated_sides;
  constraints.measure_rows<RoundedSum>({observers.of_a, &a_lambda}, [&](Constraints rows) {
    negated_sides.resize(rows.multipliers.size());
    support::for_each_lane(negated_sides.size(), [rows, negated = negated_sides.data()](std::size_t k) {
      const double side = rows.sides(k).pressed_by(rows.multipliers[k]);
      negated[k] = std::isinf(side) ? 0 : -side;
    });
    twice_objective.add_products(rows.multipliers.data(), negated_sides);
  });

  twice_objective.combine(scan.ranks());
  constraints.combine();
  found.objective_size = twice_objective.size() / 2;
  const bool constraints_hold = found.feasibility.absolute.value == 0 && found.sign.absolute.value == 0 &&
                                found.complementarity.absolute.value == 0;
  found.is_final = scan.agree_on_rounding() == Rounding::none;
  return gradient.is_zero(scan.ranks()) && constraints_hold && found.is_final ? std::optional(found) : std::nullopt;
}

}  // namespace qpforge::detail::verify
