#pragma once

#include "families/resolved_recipe.hpp"

namespace qpforge::detail::plant {

/// Checks a recipe, applies its preset and fills in its defaults. A user's problem is read, checked, and rounded if
/// that is asked for. An answer to plant near gets any λ that it lacks. The call is not collective, and throws
/// InputError.
families::ResolvedRecipe resolve(const Recipe& recipe);

}  // namespace qpforge::detail::plant
