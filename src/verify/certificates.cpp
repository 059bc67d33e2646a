#include "verify/certificates.hpp"

#include "verify/excess.hpp"
#include "verify/products.hpp"

namespace qpforge::detail::verify {
namespace {

// What is tested against the constraints. A direction must meet them with their finite sides set to zero.
enum class Subject { point, direction };

template <class Sum>
Residual measure_violations(Scan& scan, const VectorReader& vector, Subject subject, BlockConsumer* observer) {
  const store::Description& description = scan.description();
  const DistributedVector<double> x = read_distributed(scan, description.n, vector);
  DistributedVector<Sum> row_values(description.m, scan.ranks());
  Product product(scan, x, row_values);
  scan.walk(store::matrix_a, {observer, &product});

  const auto for_subject = [subject](Sides given) {
    return subject == Subject::point ? given : given.recession_cone();
  };
  Residual violations;
  const auto add = [&](const Excess& excess, double side, Place at) {
    const double most = 1e4 * (1 + (excess.violation > 0 ? std::abs(side) : 0));
    const double size = subject == Subject::point ? std::min(excess.size, most) : excess.size;
    violations.add(excess.violation, size, at, excess.violation_error());
  };
  scan.for_each_entry(description.n, {scan.lower_bounds(), scan.upper_bounds()},
                      [&](Index j, Index slot, double lb, double ub) {
                        add(Excess::of_variable(x[slot], for_subject({lb, ub})), x[slot], Place::variable(j));
                      });
  scan.for_each_entry(
      description.m, {scan.lower_sides(), scan.upper_sides()}, [&](Index i, Index slot, double low, double high) {
        const Excess excess = Excess::of_row(row_values[slot], scan.rounding(), for_subject({low, high}));
        add(excess, excess.side, Place::row(i));
      });
  violations.combine(scan.ranks());
  return violations;
}

void combine_ray(RayMeasures& found, const parallel::Communicator& ranks) {
  found.cancellation.combine(ranks);
  found.sign.combine(ranks);
  found.slope.combine(ranks);
  ranks.max({&found.length, 1});
}

template <class Sum>
RayMeasures measure_farkas_with(Scan& scan, const VectorReader& y, const VectorReader& z, RowObservers observers) {
  const store::Description& description = scan.description();
  if (observers.of_q != nullptr) scan.walk(store::matrix_q, {observers.of_q});
  DistributedVector<Sum> columns(description.n, scan.ranks());
  RowWeights weights(y);
  TransposedProduct product(scan, weights, columns);
  scan.walk(store::matrix_a, {observers.of_a, &product});

  RayMeasures found;
  const auto press = [&](double weight, Sides sides, double side, Place at) {
    found.sign.add(sides.wrong_sign(weight), std::abs(weight), at);
    if (std::isfinite(side)) found.slope.add_product(weight, side);
  };
  const auto measure_column = [&](Index j, Index slot, double z_j, double lb, double ub) {
    const Estimate column = columns[slot].estimate(scan.rounding(), z_j);
    found.cancellation.add(std::abs(column.value), column.size + std::abs(z_j), Place::variable(j), column.error);
    const Sides bounds{lb, ub};
    press(z_j, bounds, bounds.pressed_by(z_j), Place::variable(j));
  };
  const auto measure_row = [&](Index i, Index, double y_i, double low, double high) {
    const Sides sides{low, high};
    press(y_i, sides, sides.paired_with(y_i), Place::row(i));
    found.length = std::max(found.length, std::abs(y_i));
  };
  scan.for_each_entry(description.n, {or_constant(z, 0), scan.lower_bounds(), scan.upper_bounds()}, measure_column);
  scan.for_each_entry(description.m, {y, scan.lower_sides(), scan.upper_sides()}, measure_row);
  combine_ray(found, scan.ranks());
  return found;
}

template <class Sum>
RayMeasures measure_descent_with(Scan& scan, const VectorReader& d, RowObservers observers) {
  const Index n = scan.description().n;
  RayMeasures found;
  {
    DistributedVector<Sum> curvature(n, scan.ranks());
    RowWeights weights(d);
    TransposedProduct product(scan, weights, curvature);
    scan.walk(store::matrix_q, {observers.of_q, &product});
    scan.for_each_entry(n, {d, scan.vector(store::Dataset::p)}, [&](Index j, Index slot, double d_j, double p) {
      const Estimate q_d = curvature[slot].estimate(scan.rounding());
      found.cancellation.add(std::abs(q_d.value), q_d.size, Place::variable(j), q_d.error);
      found.slope.add_product(d_j, p);
      found.length = std::max(found.length, std::abs(d_j));
    });
  }
  found.sign = measure_violations<Sum>(scan, d, Subject::direction, observers.of_a);
  combine_ray(found, scan.ranks());
  return found;
}

constexpr auto never = [](const auto&) { return false; };

/// Calls measure(Sum, observers) with rounded sums. Calls it again with accurate sums, unless the rounded ones were
/// exact, or `suffices` accepts their result with its error bounds. After an underflow there are no such bounds.
template <class Measure, class Suffices = decltype(never)>
auto measure_accurately(Scan& scan, RowObservers observers, Measure measure, Suffices suffices = never) {
  if (first_precision(scan.source()) == Precision::accurate) return measure(AccurateSum{}, observers);
  scan.forget_rounding();
  const auto found = measure(RoundedSum{}, observers);
  const bool will_do = scan.rounding() == Rounding::none || (scan.rounding() == Rounding::inexact && suffices(found));
  return will_do ? found : measure(AccurateSum{}, RowObservers{});
}

}  // namespace

RayMeasures measure_farkas_ray(Scan& scan, const VectorReader& y, const VectorReader& z, RowObservers observers) {
  return measure_accurately(scan, observers, [&]<class Sum>(Sum, RowObservers others) {
    return measure_farkas_with<Sum>(scan, y, z, others);
  });
}

RayMeasures measure_descent_ray(Scan& scan, const VectorReader& d, RowObservers observers) {
  return measure_accurately(
      scan, observers, [&]<class Sum>(Sum, RowObservers others) { return measure_descent_with<Sum>(scan, d, others); });
}

Residual measure_feasibility(Scan& scan, const VectorReader& x, double enough) {
  return measure_accurately(
      scan, {}, [&]<class Sum>(Sum, RowObservers) { return measure_violations<Sum>(scan, x, Subject::point, nullptr); },
      [enough](const Residual& found) {
        return found.componentwise.value + found.componentwise_error_bound <= enough;
      });
}

}  // namespace qpforge::detail::verify
