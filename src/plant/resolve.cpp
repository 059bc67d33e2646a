#include "plant/resolve.hpp"

#include "families/family_list.hpp"
#include "plant/user_inputs.hpp"

namespace qpforge::detail::plant {
namespace {

void load_inputs(Recipe& recipe) {
  recipe.problem->contents = std::make_shared<const Instance>(checked_original(recipe));
  if (recipe.near)
    recipe.near->contents =
        std::make_shared<const Solution>(checked_answer(*recipe.near, recipe.problem->contents->problem));
}

}  // namespace

families::ResolvedRecipe resolve(const Recipe& recipe) { return {recipe, families::kind_of(recipe), load_inputs}; }

}  // namespace qpforge::detail::plant
