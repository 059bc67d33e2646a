#include "verify/certificates.hpp"

#include "verify/excess.hpp"
#include "verify/products.hpp"

namespace qpforge::detail::verify {
namespace {

// A direction meets the constraints with b and the finite bounds at zero.
enum class Subject { point, direction };

Residual measure_violations(Scan& scan, const VectorReader& vector, Subject subject, BlockConsumer* onlooker) {
  const store::Description& description = scan.description();
  const SpreadVector<double> x = spread(scan, description.n, vector);
  Sums row_values(description.m, scan.ranks());
  Product product(scan, x, row_values);
  scan.walk(store::matrix_a, {onlooker, &product});

  const auto limit = [subject](double given) { return subject == Subject::point || std::isinf(given) ? given : 0; };
  Residual violations;
  const auto add = [&](double violation, double size, double side, Place at) {
    const double most = 1e4 * (1 + (violation > 0 ? std::abs(side) : 0));
    violations.add(violation, subject == Subject::point ? std::min(size, most) : size, at);
  };
  scan.for_each_entry(description.n, {scan.lower_bounds(), scan.upper_bounds()},
                      [&](Index j, Index slot, double lb, double ub) {
                        const BoundExcess excess(x[slot], limit(lb), limit(ub));
                        add(excess.violation, excess.size, x[slot], Place::variable(j));
                      });
  scan.for_each_entry(description.m, {scan.vector(store::Dataset::b)}, [&](Index i, Index slot, double b) {
    const RowExcess excess(row_values[slot], limit(b), i < description.equalities);
    add(excess.violation, excess.size, b, Place::row(i));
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

}  // namespace

RayMeasures measure_farkas_ray(Scan& scan, const VectorReader& y, const VectorReader& z, Onlookers onlookers) {
  const store::Description& description = scan.description();
  if (onlookers.of_q != nullptr) scan.walk(store::matrix_q, {onlookers.of_q});
  Sums columns(description.n, scan.ranks());
  TransposedProduct product(scan, y, columns);
  scan.walk(store::matrix_a, {onlookers.of_a, &product});

  RayMeasures found;
  const auto measure_column = [&](Index j, Index slot, double z_j, double lb, double ub) {
    columns[slot].add(z_j);
    found.cancellation.add(std::abs(columns[slot].value), columns[slot].size, Place::variable(j));
    const double bound = z_j < 0 ? lb : ub;
    found.sign.add(std::isfinite(bound) ? 0 : std::abs(z_j), std::abs(z_j), Place::variable(j));
    if (std::isfinite(bound)) found.slope.add_product(z_j, bound);
  };
  scan.for_each_entry(description.n, {or_constant(z, 0), scan.lower_bounds(), scan.upper_bounds()}, measure_column);
  scan.for_each_entry(description.m, {y, scan.vector(store::Dataset::b)}, [&](Index i, Index, double y_i, double b) {
    found.sign.add(wrong_sign(y_i, b, i < description.equalities), std::abs(y_i), Place::row(i));
    if (std::isfinite(b)) found.slope.add_product(y_i, b);
    found.length = std::max(found.length, std::abs(y_i));
  });
  combine_ray(found, scan.ranks());
  return found;
}

RayMeasures measure_descent_ray(Scan& scan, const VectorReader& d, Onlookers onlookers) {
  const Index n = scan.description().n;
  RayMeasures found;
  {
    Sums curvature(n, scan.ranks());
    TransposedProduct product(scan, d, curvature);
    scan.walk(store::matrix_q, {onlookers.of_q, &product});
    scan.for_each_entry(n, {d, scan.vector(store::Dataset::p)}, [&](Index j, Index slot, double d_j, double p) {
      found.cancellation.add(std::abs(curvature[slot].value), curvature[slot].size, Place::variable(j));
      found.slope.add_product(d_j, p);
      found.length = std::max(found.length, std::abs(d_j));
    });
  }
  found.sign = measure_violations(scan, d, Subject::direction, onlookers.of_a);
  combine_ray(found, scan.ranks());
  return found;
}

Residual measure_feasibility(Scan& scan, const VectorReader& x) {
  return measure_violations(scan, x, Subject::point, nullptr);
}

}  // namespace qpforge::detail::verify
