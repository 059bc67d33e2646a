#include "families/resolved_recipe.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "families/family_list.hpp"
#include "families/twin/twin_options.hpp"
#include "qpforge/errors.hpp"

namespace qpforge::detail::families {
namespace {

void refuse_options_of_others(const Recipe& recipe, const FamilyKind& kind) {
  for (const auto& [name, value] : recipe.family_options) {
    if (std::ranges::count(kind.options, name, &recipe::Option::name) > 0) continue;
    const std::vector<std::string_view> owners = owners_of(name);
    const std::string spelling = recipe::option_named(name, recipe_options()).spelling();
    if (owners.empty()) throw InputError(spelling + " is a field of Recipe, and does not go into family_options");
    throw InputError(fmt::format("{} does not apply to {}{}: it belongs to {}", spelling,
                                 recipe.problem ? "" : "--family ", kind.name, fmt::join(owners, " and ")));
  }
}

void refuse_options_of_plant(const Recipe& recipe) {
  for (const recipe::Option& option : recipe::all_options()) {
    if (!option.applies_to_any(recipe::Scope::generated) && option.is_set(recipe))
      throw InputError(option.spelling() + " needs a problem to plant in: see 'qpforge plant --help'");
  }
}

/// Checks --step and --drift, and removes both at step 0, so that step 0 equals the plain instance byte for byte.
void resolve_sequence(Recipe& recipe) {
  for (const char* name : {"step", "drift"}) recipe::option_named(name).check(recipe);
  recipe.drift = recipe.drift.value_or(default_drift);
  if (recipe.step.value_or(0) > 0) return;
  recipe.step.reset();
  recipe.drift.reset();
}

}  // namespace

ResolvedRecipe::ResolvedRecipe(Recipe given, const FamilyKind& kind, LoadInputs load_inputs) : kind_(&kind) {
  if (given.problem) {
    check_twin_options(given);
    load_inputs(given);
  }
  refuse_options_of_others(given, kind);
  for (const recipe::Option& option : kind.options) option.check(given);
  if (!given.problem) refuse_options_of_plant(given);
  resolve_sequence(given);
  Recipe::operator=(kind.resolve(std::move(given)));
}

}  // namespace qpforge::detail::families
