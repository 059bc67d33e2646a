#include "plant/resolve.hpp"

#include "families/family_list.hpp"
#include "plant/user_inputs.hpp"
#include "suite/suite.hpp"

namespace qpforge::detail::plant {
namespace {

void load_inputs(Recipe& recipe) {
  recipe.problem->contents = std::make_shared<const Instance>(load_original_problem(recipe));
  if (recipe.near)
    recipe.near->contents = std::make_shared<const Solution>(load_near_answer(*recipe.near, *recipe.problem->contents));
}

}  // namespace

families::ResolvedRecipe resolve(const Recipe& recipe) {
  Recipe options = suite::expand_instance(recipe);
  const families::FamilyKind& kind = families::kind_of(options);
  return {std::move(options), kind, load_inputs};
}

}  // namespace qpforge::detail::plant
