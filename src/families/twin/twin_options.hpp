#pragma once

#include "qpforge/recipe.hpp"

namespace qpforge::detail::families {

/// Applies the preset, and checks all that can be checked before the problem is read. Throws InputError.
void check_twin_options(Recipe& recipe);

/// Fills in the defaults of a checked recipe whose problem has been read. Throws InputError.
Recipe resolve_twin(Recipe recipe);

}  // namespace qpforge::detail::families
