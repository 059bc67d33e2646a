#include "families/random/options/options.hpp"

#include <algorithm>

#include "families/amount.hpp"
#include "families/magnitude.hpp"
#include "families/random/options/resolve.hpp"

namespace qpforge::detail::families {
namespace {

std::span<const double> entries_of(const std::optional<std::vector<double>>& vector) {
  return vector ? std::span(*vector) : std::span<const double>();
}

/// The default slack is 1, unless a user's x is so large that 1 would be lost in rounding beside it.
double default_slack(std::span<const double> x) {
  return power_of_two_at_least(std::max(1.0, Magnitude::of(x).largest * 0x1p-20));
}

Activity bound_counts_of(const Recipe& recipe) {
  Activity counts = ActiveSet::split(count_of(recipe.bounds), recipe.active_bounds.value_or(0),
                                     recipe.weakly_active.value_or(0), recipe.slack != 0.0);
  if (recipe.bound_kind == BoundKind::simplex && counts.inactive == 0) {
    // On a simplex, x cannot be 0 everywhere.
    --(counts.weakly_active > 0 ? counts.weakly_active : counts.active);
    counts.inactive = 1;
  }
  return counts;
}

/// The power of two by which x or the multipliers are scaled. On a simplex x shrinks as n grows, and the multipliers
/// must shrink with it, or Qx + Aᵀλ would run out of digits.
double unit_of(const Recipe& recipe, std::optional<double> scale) {
  if (recipe.bound_kind != BoundKind::simplex) return rounded_scale(scale);
  return rounded_scale(scale) / power_of_two_at_least(static_cast<double>(bound_counts_of(recipe).inactive));
}

}  // namespace

RandomOptions::RandomOptions(const Recipe& recipe)
    : n(*recipe.n),
      m(*recipe.m),
      seed(*recipe.seed),
      window(recipe.window),
      no_exact(recipe.no_exact.has_value()),
      method(*recipe.method),
      eig_min(recipe.eig_min.value_or(0)),
      eig_max(recipe.eig_max.value_or(0)),
      spectrum(recipe.spectrum.value_or(Spectrum::linear)),
      eigenvalues(entries_of(recipe.eigenvalues)),
      rotations(recipe.rotations.value_or(0)),
      angle(recipe.angle),
      pairing(recipe.pairing.value_or(Pairing::sweeps)),
      bandwidth(recipe.bandwidth.value_or(0)),
      sigma(recipe.sigma.value_or(0)),
      alpha(recipe.alpha.value_or(0)),
      zero_eigenvalues(zero_eigenvalues_of(recipe)),
      linear_variables(count_of(recipe.linear_variables)),
      stores_eigenvalues(method == Method::jacobi && !recipe.column_decades),
      least_squares(recipe.least_squares.has_value()),
      rows(recipe),
      row_nnz(*recipe.row_nnz),
      near_parallel(count_of(recipe.near_parallel)),
      near_parallel_angle(recipe.near_parallel_angle.value_or(0)),
      real_coefficients(recipe.coefficients == Values::real),
      shuffle(recipe.shuffle.has_value()),
      single_point(recipe.single_point.has_value()),
      x(entries_of(recipe.x)),
      lambda(entries_of(recipe.lambda)),
      real_optimum(recipe.optimum == Values::real),
      bound_kind(recipe.bound_kind.value_or(BoundKind::around)),
      bound_counts(bound_counts_of(recipe)),
      x_unit(unit_of(recipe, recipe.x_scale)),
      multiplier_unit(fits_exactly(recipe) ? 0 : unit_of(recipe, recipe.multiplier_scale)),
      active(recipe.active.value_or(0)),
      weakly_active(recipe.weakly_active.value_or(0)),
      slack(recipe.slack.value_or(x_unit * default_slack(x))),
      multiplier_decades(recipe.multiplier_decades.value_or(0)),
      slack_decades(recipe.slack_decades.value_or(0)),
      stores_bounds(recipe.bounds || recipe.fixed_variables || recipe.infinity),
      one_sided(recipe.one_sided.value_or(0)),
      fixed_variables(count_of(recipe.fixed_variables)),
      two_sided_rows(count_of(recipe.two_sided_rows)),
      free_rows(count_of(recipe.free_rows)),
      status(recipe.status.value_or(Status::optimal)),
      margin(recipe.margin.value_or(0)),
      cause_size(recipe.cause_size.value_or(0)),
      drift(recipe) {}

}  // namespace qpforge::detail::families
