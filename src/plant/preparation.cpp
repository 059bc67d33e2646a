#include "plant/preparation.hpp"

#include "families/twin/twin_options.hpp"
#include "plant/user_inputs.hpp"

namespace qpforge::detail::plant {

Recipe prepared(Recipe recipe) {
  if (!recipe.problem) return recipe;
  families::checked_for_twin(recipe);
  recipe.problem->contents = std::make_shared<const Instance>(checked_original(recipe));
  if (recipe.near)
    recipe.near->contents =
        std::make_shared<const Solution>(checked_answer(*recipe.near, recipe.problem->contents->problem));
  return recipe;
}

}  // namespace qpforge::detail::plant
