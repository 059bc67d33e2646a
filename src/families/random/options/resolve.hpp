#pragma once

#include "qpforge/recipe.hpp"

namespace qpforge::detail::families {

/// Checks a recipe, applies its preset, turns shares into counts and fills in the defaults. Controls that are off stay
/// empty. Resolving the result changes nothing. Throws InputError.
Recipe resolve_random(Recipe recipe);

/// The steps of resolve_random() for A, then for Q, and then for the bounds and the sides of the rows.
void resolve_rows(Recipe& recipe);
void resolve_objective(Recipe& recipe);
void resolve_sides(Recipe& recipe);

/// The power of two that --x-scale or --multiplier-scale stands for.
double rounded_scale(std::optional<double> scale);
/// Whether a least-squares objective has Rx = d at the optimum, so that all multipliers are 0. That is so for a
/// singular Q, in whose range Aᵀλ + z would otherwise have to lie, and for inverse Cholesky, which gives no lower bound
/// on the eigenvalues.
bool fits_exactly(const Recipe& recipe);

/// The number of zero eigenvalues in a resolved recipe, including the zeros among a user's eigenvalues.
Index zero_eigenvalues_of(const Recipe& recipe);
/// The α below which the factor of inverse Cholesky may be numerically singular.
double risky_alpha(Index n, Index bandwidth);

}  // namespace qpforge::detail::families
