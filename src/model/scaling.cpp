#include "model/scaling.hpp"

namespace qpforge::detail::model {
namespace {

/// `values` may be empty. Each becomes value · constant · factor^power, for a power of 1 or -1.
void rescale(support::Numbers& values, double constant, const support::Numbers& factors, int power) {
  support::for_each_lane(std::ssize(values), [=, value = values.data(), factor = factors.data()](Index k) {
    value[k] *= power > 0 ? constant * factor[k] : constant / factor[k];
  });
}

}  // namespace

Scaling::Scales::Scales(double decades, Index count, const random::Stream& stream)
    : ladder(decades, count), top(random::portable::power_of_two(ladder.octaves() / 2)), order(count, stream) {}

support::Numbers Scaling::Scales::at(support::Ids ids) const {
  if (is_identity()) return support::Numbers(ids.size(), 1.0);
  return support::map_ids(order.forward(ids),
                          [steps = ladder, first = top](Index step) { return first * steps(step); });
}

Scaling::Scaling(const Recipe& recipe)
    : rows_(recipe.row_decades.value_or(0), *recipe.m, random::Stream(*recipe.seed, random::Purpose::row_scales)),
      columns_(recipe.column_decades.value_or(0), *recipe.n,
               random::Stream(*recipe.seed, random::Purpose::column_scales)) {
  const double decades = recipe.cost_decades.value_or(0);
  cost_ = random::portable::power_of_two(decades < 0 ? -octaves_in(-decades) : octaves_in(decades));
}

void Scaling::scale_matrix(const support::Numbers& row_factors, SparseRows& matrix) const {
  support::Numbers factors = columns_.at(matrix.columns);
  for (Index k = 0; k < matrix.rows(); ++k) {
    const double row_factor = row_factors[k];
    for (Index e = matrix.starts[k]; e < matrix.starts[k + 1]; ++e) matrix.values[e] *= row_factor * factors[e];
  }
}

void Scaling::apply_to_variables(Range variables, Block& block) const {
  if (columns_.is_identity() && cost_ == 1) return;
  support::Numbers factors = columns_.at(support::ids_of(variables));
  for (support::Numbers* primal : {&block.x, &block.lb, &block.ub, &block.ray}) rescale(*primal, 1, factors, -1);
  for (support::Numbers* dual : {&block.p, &block.z, &block.eigenvalues}) rescale(*dual, cost_, factors, 1);
  for (double& factor : factors) factor *= cost_;
  scale_matrix(factors, block.matrix);
}

void Scaling::apply_to_rows(Range rows, Block& block) const {
  if (rows_.is_identity() && columns_.is_identity() && cost_ == 1) return;
  const support::Numbers factors = rows_.at(support::ids_of(rows));
  rescale(block.b, 1, factors, 1);
  rescale(block.lambda, cost_, factors, -1);
  rescale(block.ray, 1, factors, -1);
  scale_matrix(factors, block.matrix);
}

}  // namespace qpforge::detail::model
