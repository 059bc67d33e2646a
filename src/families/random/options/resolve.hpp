#pragma once

#include "qpforge/recipe.hpp"

namespace qpforge::detail::families {

/// Checks a recipe, applies its preset, turns shares into counts and fills in the defaults. Controls that are off stay
/// empty. Resolving the result changes nothing. Throws InputError.
Recipe resolve_random(Recipe recipe);

/// The steps of resolve_random() for A, and then for Q.
void resolve_rows(Recipe& recipe);
void resolve_objective(Recipe& recipe);

/// Of a resolved recipe. Zeros among a user's eigenvalues count.
Index zero_eigenvalues_of(const Recipe& recipe);
/// Below this α the factor of inverse Cholesky may be numerically singular.
double risky_alpha(Index n, Index bandwidth);

}  // namespace qpforge::detail::families
