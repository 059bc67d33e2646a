#include "model/scaling.hpp"

namespace qpforge {
namespace {

/// `values` may be empty. Each becomes value · constant · factor^power, for a power of 1 or -1.
void rescale(Numbers& values, double constant, const Numbers& factors, int power) {
  for_each_lane(std::ssize(values), [=, value = values.data(), factor = factors.data()](Index k) {
    value[k] *= power > 0 ? constant * factor[k] : constant / factor[k];
  });
}

}  // namespace

Scaling::Scales::Scales(double decades, Index count, const Stream& stream)
    : ladder(decades, count), top(portable::power_of_two(ladder.octaves() / 2)), order(count, stream) {}

Numbers Scaling::Scales::at(Ids ids) const {
  if (is_identity()) return Numbers(ids.size(), 1.0);
  return map_ids(order.forward(ids), [steps = ladder, first = top](Index step) { return first * steps(step); });
}

Scaling::Scaling(const Recipe& recipe)
    : rows_(recipe.row_decades.value_or(0), *recipe.m, Stream(*recipe.seed, Purpose::row_scales)),
      columns_(recipe.column_decades.value_or(0), *recipe.n, Stream(*recipe.seed, Purpose::column_scales)) {
  const double decades = recipe.cost_decades.value_or(0);
  cost_ = portable::power_of_two(decades < 0 ? -octaves_in(-decades) : octaves_in(decades));
}

void Scaling::scale_matrix(const Numbers& row_factors, SparseRows& matrix) const {
  Numbers factors = columns_.at(matrix.columns);
  for (Index k = 0; k < matrix.rows(); ++k) {
    const double row_factor = row_factors[k];
    for (Index e = matrix.starts[k]; e < matrix.starts[k + 1]; ++e) matrix.values[e] *= row_factor * factors[e];
  }
}

void Scaling::apply_to_variables(Range variables, Block& block) const {
  if (columns_.is_identity() && cost_ == 1) return;
  Numbers factors = columns_.at(ids_of(variables));
  for (Numbers* primal : {&block.x, &block.lb, &block.ub, &block.ray}) rescale(*primal, 1, factors, -1);
  for (Numbers* dual : {&block.p, &block.z, &block.eigenvalues}) rescale(*dual, cost_, factors, 1);
  for (double& factor : factors) factor *= cost_;
  scale_matrix(factors, block.matrix);
}

void Scaling::apply_to_rows(Range rows, Block& block) const {
  if (rows_.is_identity() && columns_.is_identity() && cost_ == 1) return;
  const Numbers factors = rows_.at(ids_of(rows));
  rescale(block.b, 1, factors, 1);
  rescale(block.lambda, cost_, factors, -1);
  rescale(block.ray, 1, factors, -1);
  scale_matrix(factors, block.matrix);
}

}  // namespace qpforge
