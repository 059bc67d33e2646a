#include "families/random/construction.hpp"

#include <fmt/format.h>

#include "qpforge/errors.hpp"
#include "recipe/conflicts.hpp"

namespace qpforge::detail::families {
namespace {

/// The least ratio of a slack or margin to the terms beside it that is sure to survive rounding. It is some hundreds of
/// rounding errors.
constexpr double least_gap = 0x1p-44;

void check_gaps(const Construction& parts, const Recipe& recipe) {
  const RandomOptions& options = parts.options;
  const AnswerScales sizes = options.answer_scales();
  const Magnitude row = either(parts.constraints.sparse().bounds().times(parts.x.magnitude), parts.x.magnitude);
  if (sizes.slack > 0 && sizes.least_slack() < least_gap * row.largest) {
    throw InputError(fmt::format(
        "the smallest slack, {:.2g}, would be lost in rounding beside sums of up to {:.2g}: raise --slack{}",
        sizes.least_slack(), row.largest, options.slack_decades > 0 ? " or lower --slack-decades" : ""));
  }
  if (options.status == Status::optimal) return;
  const double terms = options.status == Status::infeasible
                           ? 2 * row.largest + sizes.slack
                           : static_cast<double>(options.cause_size) * parts.stationarity().multiplier_terms.largest;
  if (options.margin < 64 * least_gap * terms) {
    recipe::refuse_contradiction(
        recipe, "margin", "cause-size",
        fmt::format("a margin below {:.2g} would be lost in rounding", 64 * least_gap * terms));
  }
}

/// Throws InputError unless sums of rows are exact, which the rank and the certificates rely on. Only a tiny
/// --near-parallel-angle can use up their digits.
void check_row_digits(const Construction& parts, const Recipe& recipe) {
  const MatrixBounds matrix = parts.constraints.sparse().bounds();
  if (parts.options.near_parallel == 0 ||
      Magnitude{std::min(matrix.row_sum, matrix.column_sum), matrix.quantum}.fits_double())
    return;
  recipe::refuse_contradiction(recipe, "near-parallel-angle",
                               parts.options.real_coefficients ? "coefficients" : "a-nnz-per-row",
                               "the entries of A would need more digits than a double has");
}

}  // namespace

Construction::Construction(const ResolvedRecipe& recipe)
    : options(recipe),
      constraints(options),
      bounds(options),
      x(options, bounds),
      active_rows(options, constraints),
      certificate(options) {
  check_row_digits(*this, recipe);
  check_gaps(*this, recipe);
}

Stationarity Construction::stationarity() const {
  const Magnitude multiplier = active_rows.multiplier_magnitude();
  return {x.magnitude, (multiplier.largest > 0 ? constraints.transposed_times(multiplier) : Magnitude{}) +
                           bounds.multiplier_magnitude()};
}

double Construction::least_dense_slack() const {
  return least_gap * constraints.dense().bounds().times(x.magnitude).largest;
}

}  // namespace qpforge::detail::families
