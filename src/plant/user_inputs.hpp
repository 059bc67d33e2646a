#pragma once

#include "check/answer.hpp"
#include "qpforge/problem.hpp"
#include "qpforge/recipe.hpp"

// Reads and checks the problem and the answer that a user gives to `plant`. Each function throws InputError.
namespace qpforge::detail::plant {

/// The recipe's problem, with Q and A rounded if that is asked for. Its claims and warnings say what is known of Q.
Instance checked_original(const Recipe& recipe);

/// The answer to plant near, with any λ that it lacks.
Solution checked_answer(const Input<Solution>& input, const Instance& original);

/// Reads the recipe's problem, and as its `near` an answer whose multipliers have files of their own.
void read_inputs(Recipe& recipe, const check::AnswerFiles& files);

}  // namespace qpforge::detail::plant
