#include "families/twin/twin_options.hpp"

#include <fmt/format.h>

#include "qpforge/errors.hpp"
#include "qpforge/problem.hpp"
#include "recipe/conflicts.hpp"
#include "recipe/presets.hpp"

namespace qpforge::detail::families {

void check_twin_options(Recipe& recipe) {
  using recipe::Scope;
  recipe::apply_preset(recipe);
  recipe::refuse_options_outside(Scope::twin, recipe,
                                 "plant, which keeps the problem's own Q, A and kinds of constraint");
  if (recipe.near)
    recipe::refuse_options_outside(Scope::near_twin, recipe,
                                   "--near, where the answer decides which constraints are active");
  recipe::check_conflicts(recipe, Scope::twin);
  if (recipe.linking_rows > 0 && recipe.copies.value_or(1) == 1)
    throw InputError("--linking-rows needs --copies of 2 or more");
}

Recipe resolve_twin(Recipe recipe) {
  recipe.preset.reset();
  recipe.seed = recipe.seed.value_or(1);
  if (!recipe.near) {
    recipe.active = recipe.active.value_or(0.5);
    recipe.active_bounds = recipe.active_bounds.value_or(0.5);
    recipe.slack = recipe.slack.value_or(1);
  }
  if (recipe.copies.value_or(1) == 1) {
    recipe.copies = recipe.linking_rows = std::nullopt;
    return recipe;
  }
  const Problem& problem = recipe.problem->contents->problem;
  const Index n = problem.p.size();
  if (const Index most = 1'000'000'000'000 / std::max(n, problem.b.size()); recipe.copies > most) {
    throw InputError(
        fmt::format("--copies is {}, but can be {} at most: that makes 1e12 variables or rows", *recipe.copies, most));
  }
  if (recipe.linking_rows > n)
    throw InputError(
        fmt::format("--linking-rows is {}, but each needs its own of the {} variables", *recipe.linking_rows, n));
  recipe.linking_rows = recipe.linking_rows.value_or(std::min<Index>(3, n));
  return recipe;
}

}  // namespace qpforge::detail::families
