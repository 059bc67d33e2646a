#pragma once

#include "qpforge/problem.hpp"
#include "qpforge/recipe.hpp"

namespace qpforge::detail::plant {

/// A recipe as the families take it. One with no problem stays as it is. Otherwise its inputs are read and checked, Q
/// and A are rounded if that is asked for, and the answer gets any λ that it lacks. The problem's claims and warnings
/// then say what is known of Q. Not collective. Throws InputError.
Recipe prepared(Recipe recipe);

}  // namespace qpforge::detail::plant
