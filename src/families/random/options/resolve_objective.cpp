#include <fmt/format.h>

#include "families/amount.hpp"
#include "families/random/options/resolve.hpp"
#include "qpforge/errors.hpp"
#include "random/elementary.hpp"
#include "recipe/conflicts.hpp"
#include "recipe/option.hpp"

namespace qpforge::detail::families {
namespace {

void resolve_null_space(Recipe& recipe) {
  convert_to_count(recipe.zero_eigenvalues, *recipe.n);
  convert_to_count(recipe.linear_variables, *recipe.n);
  if (count_of(recipe.zero_eigenvalues) > *recipe.n)
    recipe::refuse_contradiction(recipe, "zero-eigenvalues", "n", "Q has only n");
  if (count_of(recipe.linear_variables) > *recipe.n)
    recipe::refuse_contradiction(recipe, "linear-variables", "n", "there are only n");
  if (recipe.status == Status::unbounded) {
    const Index on_ray = *recipe.cause_size;
    if (!recipe.linear_variables) recipe.linear_variables = Amount{.count = on_ray};
    if (recipe.zero_eigenvalues && recipe.zero_eigenvalues->count < on_ray) {
      recipe::refuse_contradiction(recipe, "zero-eigenvalues", "cause-size",
                                   "each variable on the ray brings a zero eigenvalue");
    }
    if (recipe.linear_variables->count < on_ray)
      recipe::refuse_contradiction(recipe, "linear-variables", "cause-size", "the variables on the ray are linear");
  }
  if (!recipe.zero_eigenvalues) recipe.zero_eigenvalues = recipe.linear_variables;
  if (count_of(recipe.zero_eigenvalues) < count_of(recipe.linear_variables)) {
    recipe::refuse_contradiction(recipe, "zero-eigenvalues", "linear-variables",
                                 "each linear variable brings a zero eigenvalue");
  }
}

void resolve_spectrum(Recipe& recipe) {
  if (recipe.eigenvalues) {
    const double least = recipe::option_named("eig-min").limits.least;
    for (const double value : *recipe.eigenvalues) {
      if (value == 0 || value >= least) continue;
      throw InputError(fmt::format("--eigenvalues holds {}, but each must be 0 or at least {}", value, least));
    }
    return;
  }
  recipe.eig_min = recipe.eig_min.value_or(1);
  recipe.eig_max = recipe.eig_max.value_or(10);
  recipe.spectrum = recipe.spectrum.value_or(Spectrum::linear);
  if (*recipe.eig_min > *recipe.eig_max)
    recipe::refuse_contradiction(recipe, "eig-min", "eig-max", "the smallest exceeds the largest");
}

void resolve_jacobi(Recipe& recipe) {
  resolve_spectrum(recipe);
  recipe.pairing = recipe.pairing.value_or(Pairing::sweeps);
  if (recipe.nnz_per_row > *recipe.n)
    recipe::refuse_contradiction(recipe, "q-nnz-per-row", "n", "a row has n entries at most");
  const Index pairs = (*recipe.n - zero_eigenvalues_of(recipe)) / 2;
  if (recipe.nnz_per_row) return;
  recipe.rotations = pairs == 0 ? 0 : recipe.rotations.value_or(3 * pairs);
}

void resolve_cholesky(Recipe& recipe) {
  recipe.bandwidth = std::min(recipe.bandwidth.value_or(4), *recipe.n - 1);
  recipe.sigma = recipe.sigma.value_or(1);
  const double safe =
      risky_alpha(*recipe.n, *recipe.bandwidth) + std::sqrt(static_cast<double>(*recipe.bandwidth + 1)) + 1;
  recipe.alpha = recipe.alpha.value_or(std::ceil(100 * safe) / 100);
}

void check_exact_fit(const Recipe& recipe) {
  if (!fits_exactly(recipe)) return;
  for (const char* name : {"lambda", "multiplier-scale", "multiplier-decades"}) {
    if (!recipe::option_named(name).is_set(recipe)) continue;
    recipe::refuse_contradiction(recipe, name, "least-squares",
                                 "with a singular Q or --method cholesky the fit is exact, and all multipliers are 0");
  }
}

}  // namespace

bool fits_exactly(const Recipe& recipe) {
  return recipe.least_squares && (recipe.method == Method::cholesky || zero_eigenvalues_of(recipe) > 0);
}

Index zero_eigenvalues_of(const Recipe& recipe) {
  return recipe.eigenvalues ? std::ranges::count(*recipe.eigenvalues, 0.0) : count_of(recipe.zero_eigenvalues);
}

double risky_alpha(Index n, Index bandwidth) {
  // The lowest of n diagonal entries lies about √(2 ln n) below α, and must outweigh a row's norm of √(bandwidth + 1).
  return std::sqrt(static_cast<double>(bandwidth + 1)) + std::sqrt(2 * random::portable::log(static_cast<double>(n)));
}

void resolve_objective(Recipe& recipe) {
  resolve_null_space(recipe);
  check_exact_fit(recipe);
  if (recipe.method == Method::jacobi) {
    resolve_jacobi(recipe);
  } else {
    resolve_cholesky(recipe);
  }
}

}  // namespace qpforge::detail::families
