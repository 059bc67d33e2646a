#pragma once

#include "check/answer.hpp"
#include "qpforge/problem.hpp"
#include "qpforge/recipe.hpp"

// Reads and checks the problem and the answer that a user gives to `plant`. Each function throws InputError.
namespace qpforge::detail::plant {

/// Loads and checks the recipe's problem, and rounds Q and A if that is asked for. The result's claims and warnings say
/// what is known of Q.
Instance load_original_problem(const Recipe& recipe);

/// Loads and checks the answer to plant near, and fits λ if the answer lacks it.
Solution load_near_answer(const Input<Solution>& input, const Instance& original);

/// Loads the recipe's problem into it, and sets its `near` from an answer whose multipliers have files of their own.
void read_inputs(Recipe& recipe, const check::AnswerFiles& files);

}  // namespace qpforge::detail::plant
