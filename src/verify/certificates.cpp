#include "verify/certificates.hpp"

#include "verify/products.hpp"

namespace qpforge {
namespace {

// A direction meets the constraints with b and the finite bounds at zero.
enum class Subject { point, direction };

Residual measure_violations(Survey& survey, const VectorReader& vector, Subject subject, BlockConsumer* onlooker) {
  const Description& description = survey.description();
  const SpreadVector<double> x = spread(survey, description.n, vector);
  Sums row_values(description.m, survey.ranks());
  Product product(survey, x, row_values);
  survey.walk(matrix_a, {onlooker, &product});

  const auto limit = [subject](double given) { return subject == Subject::point || std::isinf(given) ? given : 0; };
  Residual violations;
  survey.for_each_entry(description.n, {survey.lower_bounds(), survey.upper_bounds()},
                        [&](Index j, Index slot, double lb, double ub) {
                          add_bound_violation(violations, j, x[slot], limit(lb), limit(ub));
                        });
  survey.for_each_entry(description.m, {survey.vector(Dataset::b)}, [&](Index i, Index slot, double b) {
    Sum excess = row_values[slot];
    excess.add(-limit(b));
    violations.add(row_violation(excess.value, i < description.equalities), excess.size, Place::row(i));
  });
  violations.combine(survey.ranks());
  return violations;
}

void combine_ray(RayMeasures& found, const Communicator& ranks) {
  found.cancellation.combine(ranks);
  found.sign.combine(ranks);
  found.slope.combine(ranks);
  ranks.max({&found.length, 1});
}

}  // namespace

RayMeasures measure_farkas_ray(Survey& survey, const VectorReader& y, const VectorReader& z, Onlookers onlookers) {
  const Description& description = survey.description();
  if (onlookers.of_q != nullptr) survey.walk(matrix_q, {onlookers.of_q});
  Sums columns(description.n, survey.ranks());
  TransposedProduct product(survey, y, columns);
  survey.walk(matrix_a, {onlookers.of_a, &product});

  RayMeasures found;
  const auto measure_column = [&](Index j, Index slot, double z_j, double lb, double ub) {
    columns[slot].add(z_j);
    found.cancellation.add(std::abs(columns[slot].value), columns[slot].size, Place::variable(j));
    const double bound = z_j < 0 ? lb : ub;
    found.sign.add(std::isfinite(bound) ? 0 : std::abs(z_j), std::abs(z_j), Place::variable(j));
    if (std::isfinite(bound)) found.slope.add_product(z_j, bound);
  };
  survey.for_each_entry(description.n, {or_constant(z, 0), survey.lower_bounds(), survey.upper_bounds()},
                        measure_column);
  survey.for_each_entry(description.m, {y, survey.vector(Dataset::b)}, [&](Index i, Index, double y_i, double b) {
    found.sign.add(i < description.equalities ? 0 : std::max(-y_i, 0.0), std::abs(y_i), Place::row(i));
    found.slope.add_product(y_i, b);
    found.length = std::max(found.length, std::abs(y_i));
  });
  combine_ray(found, survey.ranks());
  return found;
}

RayMeasures measure_descent_ray(Survey& survey, const VectorReader& d, Onlookers onlookers) {
  const Index n = survey.description().n;
  RayMeasures found;
  {
    Sums curvature(n, survey.ranks());
    TransposedProduct product(survey, d, curvature);
    survey.walk(matrix_q, {onlookers.of_q, &product});
    survey.for_each_entry(n, {d, survey.vector(Dataset::p)}, [&](Index j, Index slot, double d_j, double p) {
      found.cancellation.add(std::abs(curvature[slot].value), curvature[slot].size, Place::variable(j));
      found.slope.add_product(d_j, p);
      found.length = std::max(found.length, std::abs(d_j));
    });
  }
  found.sign = measure_violations(survey, d, Subject::direction, onlookers.of_a);
  combine_ray(found, survey.ranks());
  return found;
}

Residual measure_feasibility(Survey& survey, const VectorReader& x) {
  return measure_violations(survey, x, Subject::point, nullptr);
}

}  // namespace qpforge
