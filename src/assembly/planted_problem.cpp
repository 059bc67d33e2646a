#include "assembly/planted_problem.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "recipe/recipe_text.hpp"

namespace qpforge::detail::assembly {
namespace {

using families::RowBatch;
using families::Segment;

void clear_vectors(RowBatch& batch) {
  for (support::Numbers* vector : {&batch.p, &batch.x, &batch.z, &batch.lb, &batch.ub, &batch.eigenvalues, &batch.b,
                                   &batch.b_lower, &batch.lambda, &batch.ray})
    vector->clear();
  batch.sum = batch.objective_constant = {};
}

/// The batch's entries of Qx for a diagonal Q, which need no entry of x beyond the batch's own.
support::Numbers diagonal_times_x(Index first, const RowBatch& batch) {
  support::Numbers products(batch.x.size(), 0.0);
  if (batch.matrix.entries() == std::ssize(products)) {  // Every row has its diagonal entry.
    support::for_each_lane(products.size(), [q = batch.matrix.values.data(), x = batch.x.data(),
                                             product = products.data()](std::size_t k) { product[k] += q[k] * x[k]; });
    return products;
  }
  for (Index e = 0; e < batch.matrix.entries(); ++e) {
    const Index k = batch.matrix.columns[e] - first;
    products[k] += batch.matrix.values[e] * batch.x[k];
  }
  return products;
}

/// Adds p²/2q of each variable to the objective's constant, for a diagonal Q: ½qx² + px + p²/2q = ½q(x + p/q)².
void complete_the_squares(double cost, Index first, RowBatch& batch) {
  support::Numbers terms(batch.matrix.entries());
  support::for_each_lane(std::ssize(terms), [=, p = batch.p.data(), column = batch.matrix.columns.data(),
                                             q = batch.matrix.values.data(), term = terms.data()](Index e) {
    term[e] = cost * p[column[e] - first] * (p[column[e] - first] / q[e]) / 2;
  });
  batch.objective_constant.add_all(terms);
}

/// Adds the batch's share of a constant c that makes the objective a sum of squares, ½‖Rx - d‖². The batch must hold x,
/// and Aᵀλ + z in the place of p.
///
/// If g = Aᵀλ + z is in the range of Q, the unconstrained minimum lies ½gᵀQ⁺g below the planted value. So if c raises
/// the planted value to ½ · weight · gᵀg, the objective is nowhere negative, and such a quadratic is a sum of squares.
void add_least_squares_constant(double cost, double weight, const support::Numbers& q_x, RowBatch& batch) {
  for (std::size_t k = 0; k < q_x.size(); ++k) {
    const double g = batch.p[k];
    const double slope = q_x[k] / 2 - (q_x[k] + g);
    const double term = cost * batch.x[k] * slope;
    // The constant cancels the objective's terms, so their rounding errors would show in the optimal value. Add them.
    batch.sum.add(std::fma(cost * batch.x[k], slope, -term));
    const double square = cost * weight * g * g / 2;
    batch.objective_constant.add(square - term);
    // This margin exceeds all rounding errors together, including that of the stored constant.
    batch.objective_constant.add(0x1p-50 * (square + std::abs(term)));
  }
}

/// Writes the large number of --infinity wherever a variable has no bound.
void replace_infinities(RowBatch& batch, double stand_in) {
  for (double& bound : batch.lb) bound = std::max(bound, -stand_in);
  for (double& bound : batch.ub) bound = std::min(bound, stand_in);
}

}  // namespace

PlantedProblem::PlantedProblem(SizedFamily sized)
    : recipe_(std::move(sized.recipe)),
      family_(std::move(sized.family)),
      scaling_(*recipe_, family_->dimensions()),
      x_([this](support::Ids variables) { return family_->x(variables); }) {
  facts_ = {family_->dimensions(), family_->guarantees(), recipe::recipe_text(*recipe_)};
  Claims& claims = facts_.claims;
  claims.status = facts_.status;
  if (claims.eigenvalue_shift) *claims.eigenvalue_shift *= scaling_.cost();
  if (claims.status == Status::optimal) return;
  claims.objective = (claims.status == Status::infeasible ? 1 : -1) * std::numeric_limits<double>::infinity();
  claims.primal_unique = claims.dual_unique = false;
  claims.inequalities = claims.bounds = std::nullopt;
}

/// Sets p = -(Qx + Aᵀλ + z), which is the paper's last step, and all other vectors of these variables.
void PlantedProblem::plant_variables(Range variables, RowBatch& batch) {
  batch.x = x_(support::ids_of(variables));
  family_->fill_variables(variables, batch);
  batch.p = family_->a_transposed_lambda(variables);
  support::for_each_lane(batch.z.size(), [p = batch.p.data(), z = batch.z.data()](std::size_t k) { p[k] += z[k]; });
  support::Numbers terms =
      facts_.claims.bandwidth == 0 ? diagonal_times_x(variables.begin, batch) : batch.matrix.times(x_);
  if (facts_.residual_weight) add_least_squares_constant(scaling_.cost(), *facts_.residual_weight, terms, batch);
  support::for_each_lane(variables.size(), [cost = scaling_.cost(), point = batch.x.data(), p = batch.p.data(),
                                            term = terms.data()](Index k) {
    const double gradient = term[k];
    p[k] = 0.0 - (gradient + p[k]);
    term[k] = cost * point[k] * (gradient / 2 + p[k]);
  });
  batch.sum.add_all(terms);
  if (facts_.is_sum_of_squares) complete_the_squares(scaling_.cost(), variables.begin, batch);

  if (facts_.status != Status::optimal) family_->fill_certificate(variables, batch);
  if (facts_.status == Status::infeasible) batch.x.clear();
  if (!facts_.has_z) batch.z.clear();
  scaling_.apply_to_variables(variables, batch);
  if (recipe_->infinity) replace_infinities(batch, *recipe_->infinity);
}

/// Sets b = Ax where the multiplier is not 0, and lets the family add a slack elsewhere. The batch must hold Ax in the
/// place of b.
void PlantedProblem::plant_rows(Range rows, RowBatch& batch) const {
  family_->fill_sides(rows, batch);
  if (facts_.status != Status::optimal) batch.lambda.clear();
  scaling_.apply_to_rows(rows, batch);
}

Index PlantedProblem::count(const Segment& segment, Range items) {
  Index entries = 0;
  for (Index first = items.begin; first < items.end; first += segment.batch)
    entries += family_->count_entries(segment, {first, std::min(first + segment.batch, items.end)});
  return entries;
}

void PlantedProblem::fill(const Segment& segment, Range items, RowBatch& batch) {
  clear_vectors(batch);
  if (items.empty()) return batch.matrix.clear();
  family_->fill_matrix(segment, items, batch.matrix);
  if (segment.kind == Segment::Kind::variables) return plant_variables(items, batch);
  if (segment.kind == Segment::Kind::constraints) {
    batch.b = batch.matrix.times(x_);
    return plant_rows(items, batch);
  }
  support::Numbers terms = x_(batch.matrix.columns);
  support::for_each_lane(std::ssize(terms),
                         [term = terms.data(), entry = batch.matrix.values.data()](Index k) { term[k] *= entry[k]; });
  batch.sum.add_all(terms);
  scaling_.apply_to_rows({segment.row, segment.row + 1}, batch);
}

void PlantedProblem::finish_dense_row(const Segment& segment, const support::ExactSum& product, RowBatch& batch) {
  const double sum = product.value();
  clear_vectors(batch);
  batch.matrix.clear();
  batch.b.assign(1, sum);
  plant_rows({segment.row, segment.row + 1}, batch);
}

}  // namespace qpforge::detail::assembly
