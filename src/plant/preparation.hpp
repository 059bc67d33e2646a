#pragma once

#include "check/answer.hpp"
#include "qpforge/problem.hpp"
#include "qpforge/recipe.hpp"

namespace qpforge::detail::plant {

/// A recipe as the families take it. One with no problem stays as it is. Otherwise its inputs are read and checked, Q
/// and A are rounded if that is asked for, and the answer gets any λ that it lacks. The problem's claims and warnings
/// then say what is known of Q. Not collective. Throws InputError.
Recipe prepared(Recipe recipe);

/// Reads the recipe's problem, and as its `near` an answer whose multipliers have files of their own.
void read_inputs(Recipe& recipe, const check::AnswerFiles& files);

}  // namespace qpforge::detail::plant
