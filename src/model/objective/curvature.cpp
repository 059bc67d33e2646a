#include "model/objective/curvature.hpp"

#include "model/objective/null_space.hpp"
#include "recipe/resolve.hpp"

namespace qpforge::detail::model {
namespace {

bool is_linear_program(const Recipe& recipe) { return recipe::zero_eigenvalues_of(recipe) == *recipe.n; }

Curvature no_curvature(const Recipe& recipe, const Stationarity& stationarity) {
  Curvature curvature{.rows = with_linear_variables(nullptr, *recipe.n)};
  curvature.claims = {.exact = !recipe.no_exact && stationarity.multiplier_terms.fits_double(),
                      .bandwidth = 0,
                      .zero_eigenvalues = *recipe.n};
  if (recipe.method == Method::jacobi) {
    curvature.eigenvalues = recipe.eigenvalues ? field_of(*recipe.eigenvalues)
                                               : [](support::Ids ids) { return support::Numbers(ids.size(), 0.0); };
    curvature.claims.eigenvalue_shift = 0;
  }
  return curvature;
}

}  // namespace

std::optional<double> Stationarity::grid_for(double row_sum) const {
  // p is minus the sum of the other terms, so no partial sum in any order exceeds the sum of their magnitudes.
  const Magnitude factor = x.largest == 0 ? zero_or_one : x;
  const double largest = row_sum * factor.largest + multiplier_terms.largest;
  const double quantum = power_of_two_at_least(largest) * 0x1p-52;
  if (quantum < 0x1p-600 || quantum > multiplier_terms.quantum) return std::nullopt;
  return quantum / factor.quantum;
}

Curvature curvature_of(const Recipe& recipe, const Stationarity& stationarity) {
  if (is_linear_program(recipe)) return no_curvature(recipe, stationarity);
  return (recipe.method == Method::jacobi ? jacobi_curvature : cholesky_curvature)(recipe, stationarity);
}

CurvatureSize curvature_size(const Recipe& recipe) {
  if (is_linear_program(recipe)) return {};
  return (recipe.method == Method::jacobi ? jacobi_size : cholesky_size)(recipe);
}

}  // namespace qpforge::detail::model
