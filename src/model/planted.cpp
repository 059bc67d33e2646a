#include "model/planted.hpp"

#include <fmt/format.h>

#include "qpforge/errors.hpp"
#include "recipe/conflicts.hpp"
#include "recipe/resolve.hpp"

namespace qpforge::detail::model {
namespace {

/// A gap must be this share of the terms beside it, some hundreds of rounding errors, to be sure to survive.
constexpr double least_gap = 0x1p-44;

void check_gaps(const Planted& planted) {
  const Recipe& recipe = planted.recipe;
  const Sizes sizes(recipe);
  const Magnitude row = either(planted.constraints.sparse().bounds().times(planted.x.magnitude), planted.x.magnitude);
  if (sizes.slack > 0 && sizes.least_slack() < least_gap * row.largest) {
    throw InputError(fmt::format(
        "the smallest slack, {:.2g}, would be lost in rounding beside sums of up to {:.2g}: raise --slack{}",
        sizes.least_slack(), row.largest, recipe.slack_decades ? " or lower --slack-decades" : ""));
  }
  if (recipe.status) {
    const double terms = recipe.status == Status::infeasible ? 2 * row.largest + sizes.slack
                                                             : static_cast<double>(*recipe.cause_size) *
                                                                   planted.stationarity().multiplier_terms.largest;
    if (*recipe.margin < 64 * least_gap * terms) {
      recipe::contradiction(recipe, "margin", "cause-size",
                            fmt::format("a margin below {:.2g} would be lost in rounding", 64 * least_gap * terms));
    }
  }
  const double widest =
      (planted.x.magnitude.largest + std::max(sizes.slack, 1.0)) * planted.scaling.largest_growth_of_x();
  if (recipe.infinity && *recipe.infinity <= widest) {
    throw InputError(fmt::format("{} must exceed {:g}, which x and its true bounds can reach",
                                 recipe::quoted_option(recipe, "infinity"), widest));
  }
}

/// The rank and the certificates rest on sums of rows being exact. Only a tiny angle makes their digits run out.
void check_row_digits(const Planted& planted) {
  const MatrixBounds matrix = planted.constraints.sparse().bounds();
  if (!planted.recipe.near_parallel ||
      Magnitude{std::min(matrix.row_sum, matrix.column_sum), matrix.quantum}.fits_double())
    return;
  recipe::contradiction(planted.recipe, "near-parallel-angle", planted.recipe.coefficients ? "coefficients" : "row-nnz",
                        "the entries of A would need more digits than a double has");
}

}  // namespace

Recipe settled(const Recipe& recipe) {
  Recipe resolved = recipe::resolve(recipe);
  settle_rotations(resolved);
  return resolved;
}

Planted::Planted(const Recipe& given)
    : recipe(settled(given)),
      constraints(recipe),
      x(recipe),
      roles(recipe, constraints),
      bounds(recipe),
      certificate(recipe, constraints.plan()),
      scaling(recipe) {
  check_row_digits(*this);
  check_gaps(*this);
}

Stationarity Planted::stationarity() const {
  const Magnitude multiplier = roles.multiplier_magnitude();
  return {x.magnitude, (multiplier.largest > 0 ? constraints.transposed_times(multiplier) : Magnitude{}) +
                           bounds.multiplier_magnitude()};
}

double Planted::least_dense_slack() const {
  return least_gap * constraints.dense().bounds().times(x.magnitude).largest;
}

}  // namespace qpforge::detail::model
