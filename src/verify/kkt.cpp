#include "verify/kkt.hpp"

#include "verify/constraint_scan.hpp"

namespace qpforge::detail::verify {
namespace {

// Chooses the z of a variable for an answer that has none. z = -gradient trades a stationarity residual for a gap of
// |z| times the distance from the bound, so it pays within distance 1.
double fitting_z(double gradient, double x, double lb, double ub) {
  return std::abs(x - (gradient > 0 ? lb : ub)) < 1 ? -gradient : 0;
}

/// Sums the objective while `gradients` holds Qx, and then adds p to `gradients`.
template <class Sum>
void measure_objective(Scan& scan, const ConstraintScan& constraints, DistributedVector<Sum>& gradients,
                       KktMeasures& found) {
  constexpr bool is_accurate = std::is_same_v<Sum, AccurateSum>;
  const Rounding rounding = scan.rounding();
  std::array<double, 4> sums{};
  // Clang 14 cannot capture a structured binding.
  double& quadratic = sums[0];
  double& linear = sums[1];
  double& size = sums[2];
  double& error = sums[3];
  std::array<double, 2> norms{};
  support::Buffer<double> terms;
  const auto measure_part = [&](Range part, Index slot, std::span<const double> p) {
    const double* const x = constraints.x_from(slot);
    Sum* const gradient = &gradients[slot];
    terms.resize(2 * part.size());
    for (Index k = 0; k < part.size(); ++k) {
      const Estimate q_x = gradient[k].estimate(rounding);
      terms[2 * k] = x[k] * q_x.value;
      terms[2 * k + 1] = 2 * x[k] * p[k];
      quadratic += terms[2 * k];
      linear += terms[2 * k + 1];
      size += std::abs(x[k]) * (q_x.size / 2 + std::abs(p[k]));
      error += std::abs(x[k]) * q_x.error / 2;
      found.gap.size += std::abs(x[k]) * (q_x.size + std::abs(p[k]));
      norms = {std::max({norms[0], std::abs(q_x.value), std::abs(p[k])}),
               std::max(norms[1], std::abs(q_x.value + p[k]))};
      if constexpr (is_accurate) {
        for (const double piece : gradient[k].parts()) found.twice_objective.add_product(x[k], piece);
        found.twice_objective.add_product(2 * x[k], p[k]);
      }
    }
    if constexpr (!is_accurate) found.twice_objective.add_all(terms);
    scan.watch_rounding([&] {
      for (Index k = 0; k < part.size(); ++k) gradient[k].add(p[k]);
    });
  };
  scan.for_each_part(scan.description().n, {scan.vector(store::Dataset::p)}, measure_part);
  found.twice_objective.combine(scan.ranks());
  scan.ranks().sum(sums);
  scan.ranks().max(norms);
  found.objective_size = size;
  found.objective_error = error + (is_accurate ? 0 : 2 * unit_roundoff * size);
  // The quadratic and the linear part each follow from the other and the total. A plain sum that cancels is mostly
  // rounding, so the smaller of the two estimates counts.
  const double twice = found.twice_objective.value();
  found.objective_scale =
      std::min(std::abs(quadratic) + std::abs(twice - quadratic), std::abs(linear) + std::abs(twice - linear)) / 2;
  found.gradient_scale = norms[0];
  found.gradient_norm = norms[1];
}

template <class Sum>
KktMeasures measure_with(Scan& scan, const Point& point, const KktOptions& options) {
  const Index n = scan.description().n;
  KktMeasures found;
  ConstraintScan constraints(scan, point, options, found);
  DistributedVector<Sum> gradients(n, scan.ranks());
  {
    RowWeights x(point.x);
    TransposedProduct q_x(scan, x, gradients);
    scan.walk(store::matrix_q, {options.observers.of_q, &q_x});
  }
  measure_objective(scan, constraints, gradients, found);
  TransposedProduct a_lambda(scan, constraints.lambda(), gradients);
  constraints.measure_rows<Sum>({options.observers.of_a, point.lambda ? &a_lambda : nullptr});

  const Rounding rounding = scan.rounding();
  const auto measure_variables = [&](Range part, Index slot, std::span<double> z, std::span<const double> lb,
                                     std::span<const double> ub) {
    const double* const x = constraints.x_from(slot);
    const Sum* const gradient = &gradients[slot];
    for (Index k = 0; !point.z && k < part.size(); ++k) {
      z[k] = fitting_z(gradient[k].estimate(rounding).value, x[k], lb[k], ub[k]);
    }
    constraints.measure_bounds(part, slot, {z, lb, ub});
    Gap gap;
    for (Index k = 0; k < part.size(); ++k) {
      const Estimate residual = gradient[k].estimate(rounding, z[k]);
      const double size = residual.size + std::abs(z[k]);
      found.stationarity.add(std::abs(residual.value), size, Place::variable(part.begin + k), residual.error);
      gap.value += x[k] * residual.value;
      gap.uncancelled += std::abs(x[k] * residual.value);
      gap.error += std::abs(x[k]) * residual.error;
      if (options.visitor != nullptr) options.visitor->visit(VariableState{{lb[k], ub[k]}, x[k], z[k], residual});
    }
    constraints.add_to_gap(gap, part.size());
  };
  scan.for_each_part(n, {or_constant(point.z, 0), scan.lower_bounds(), scan.upper_bounds()}, measure_variables);
  constraints.combine();
  return found;
}

}  // namespace

Precision first_precision(const store::Source& source) {
  const Index entries = store::entry_count(source, store::matrix_q) + store::entry_count(source, store::matrix_a);
  return source.description().n + source.description().m + entries <= 100'000 ? Precision::accurate
                                                                              : Precision::rounded;
}

KktMeasures measure_kkt(Scan& scan, const Point& point, Precision precision, const KktOptions& options) {
  scan.forget_rounding();
  if (precision == Precision::accurate) {
    KktMeasures found = measure_with<AccurateSum>(scan, point, options);
    found.is_final = true;
    return found;
  }
  KktMeasures found = measure_with<RoundedSum>(scan, point, options);
  if (scan.agree_on_rounding() == Rounding::underflow) {
    for (Residual* residual : {&found.stationarity, &found.feasibility}) residual->lose_error_bound();
  }
  return found;
}

}  // namespace qpforge::detail::verify
