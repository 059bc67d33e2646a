#include "assembly/scaling.hpp"

namespace qpforge::detail::assembly {
namespace {

/// Multiplies each value by constant · factor^power, where `power` is 1 or -1. `values` may be empty.
void rescale(support::Numbers& values, double constant, const support::Numbers& factors, int power) {
  support::for_each_lane(std::ssize(values), [=, value = values.data(), factor = factors.data()](Index k) {
    value[k] *= power > 0 ? constant * factor[k] : constant / factor[k];
  });
}

}  // namespace

Scaling::Scales::Scales(double decades, Index count, const random::Stream& stream)
    : spread(decades, count), top(random::portable::power_of_two(spread.octaves() / 2)), order(count, stream) {}

support::Numbers Scaling::Scales::at(support::Ids ids) const {
  if (is_identity()) return support::Numbers(ids.size(), 1.0);
  return support::map_ids(order.forward(ids),
                          [steps = spread, first = top](Index step) { return first * steps(step); });
}

Scaling::Scaling(const families::ResolvedRecipe& resolved, const families::Dimensions& shape)
    : rows_(resolved.row_decades.value_or(0), shape.m, random::Stream(*resolved.seed, random::Purpose::row_scales)),
      columns_(resolved.column_decades.value_or(0), shape.n,
               random::Stream(*resolved.seed, random::Purpose::column_scales)) {
  const double decades = resolved.cost_decades.value_or(0);
  cost_ = random::portable::power_of_two(decades < 0 ? -families::octaves_in(-decades) : families::octaves_in(decades));
  z_factor_ = shape.status == Status::optimal ? cost_ : 1;
}

void Scaling::scale_matrix(const support::Numbers& row_factors, families::SparseRows& matrix) const {
  support::Numbers factors = columns_.at(matrix.columns);
  for (Index k = 0; k < matrix.rows(); ++k) {
    const double row_factor = row_factors[k];
    for (Index e = matrix.starts[k]; e < matrix.starts[k + 1]; ++e) matrix.values[e] *= row_factor * factors[e];
  }
}

void Scaling::apply_to_variables(Range variables, families::RowBatch& batch) const {
  if (columns_.is_identity() && cost_ == 1) return;
  support::Numbers factors = columns_.at(support::ids_of(variables));
  for (support::Numbers* primal : {&batch.x, &batch.lb, &batch.ub, &batch.ray}) rescale(*primal, 1, factors, -1);
  for (support::Numbers* dual : {&batch.p, &batch.eigenvalues}) rescale(*dual, cost_, factors, 1);
  rescale(batch.z, z_factor_, factors, 1);
  for (double& factor : factors) factor *= cost_;
  scale_matrix(factors, batch.matrix);
}

void Scaling::apply_to_rows(Range rows, families::RowBatch& batch) const {
  if (rows_.is_identity() && columns_.is_identity() && cost_ == 1) return;
  const support::Numbers factors = rows_.at(support::ids_of(rows));
  for (support::Numbers* side : {&batch.b, &batch.b_lower}) rescale(*side, 1, factors, 1);
  rescale(batch.lambda, cost_, factors, -1);
  rescale(batch.ray, 1, factors, -1);
  scale_matrix(factors, batch.matrix);
}

}  // namespace qpforge::detail::assembly
