#include "families/structured/parameters.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "qpforge/errors.hpp"
#include "recipe/conflicts.hpp"
#include "recipe/presets.hpp"

namespace qpforge::detail::families {
namespace {

/// The limit on n. The structured families' tables and exact sums are designed to have room up to it.
constexpr Index most_structured_variables = 1'000'000'000'000;

void refuse_options_of_random(const Recipe& recipe) {
  const std::string reason = fmt::format("--family {}: it belongs to random", *recipe.family);
  recipe::refuse_options_outside(recipe::Scope::structured, recipe, reason);
  // No structure has a ray of descent.
  if (recipe.status == Status::unbounded) recipe::refuse_option(recipe, "status", reason);
}

void resolve_size(const Recipe& recipe, const std::vector<Parameter>& parameters) {
  const auto size = std::ranges::find_if(parameters, [](const Parameter& one) { return one.by_difficulty.empty(); });
  const bool is_given = size != parameters.end() && recipe.family_options.contains(std::string(size->name));
  if (is_given && recipe.n) recipe::refuse_contradiction(recipe, size->name, "n", "both choose the size");
  if (!is_given && !recipe.n) {
    throw InputError(fmt::format("the number of variables is missing: give -n{}",
                                 size == parameters.end() ? "" : fmt::format(" or --{}", size->name)));
  }
  if (recipe.n > most_structured_variables)
    recipe::refuse_contradiction(recipe, "n", "family", "it can be 1e12 at most");
}

/// Gives each of the family's options its default, except for those that --linear or --refine replaces.
void resolve_parameters(Recipe& recipe, const std::vector<Parameter>& parameters) {
  if (recipe.refine && std::ranges::none_of(parameters, &Parameter::refined))
    recipe::refuse_option(recipe, "refine", fmt::format("--family {}: it has no length to tie to n", *recipe.family));
  for (const Parameter& parameter : parameters) {
    const std::string name(parameter.name);
    const bool is_given = recipe.family_options.contains(name);
    if (recipe.linear && parameter.is_quadratic) {
      if (is_given) recipe::refuse_contradiction(recipe, name, "linear", "a linear program has no Q");
    } else if (recipe.refine && parameter.refined != nullptr) {
      if (is_given) recipe::refuse_contradiction(recipe, name, "refine", "both choose the length");
    } else if (!is_given && !parameter.by_difficulty.empty()) {
      recipe.family_options[name] = parameter.defaults(recipe).at(*recipe.difficulty - 1);
    }
  }
}

Recipe resolve_structured(Recipe recipe, const std::vector<Parameter>& parameters, bool has_linear_program) {
  recipe::apply_preset(recipe);
  refuse_options_of_random(recipe);
  recipe::check_conflicts(recipe, recipe::Scope::structured);
  if (recipe.linear && !has_linear_program)
    recipe::refuse_option(recipe, "linear", fmt::format("--family {}: it has no linear program", *recipe.family));
  resolve_size(recipe, parameters);
  recipe.preset.reset();
  recipe.seed = recipe.seed.value_or(1);
  recipe.difficulty = recipe.difficulty.value_or(3);
  if (recipe.status) recipe.margin = recipe.margin.value_or(1);
  resolve_parameters(recipe, parameters);
  return recipe;
}

}  // namespace

FamilyKind make_family_kind(std::string_view name, std::string_view summary, const std::vector<Parameter>& parameters,
                            MakeStructure make, MakeStructure make_linear) {
  FamilyKind kind{.name = name, .summary = summary};
  for (const Parameter& one : parameters)
    kind.options.push_back({one.name,
                            recipe::Option::InFamilyOptions{},
                            one.value,
                            one.help,
                            one.limits,
                            {.scope = recipe::Scope::structured}});
  kind.resolve = [=](const Recipe& recipe) { return resolve_structured(recipe, parameters, make_linear != nullptr); };
  kind.build = [=](const ResolvedRecipe& resolved) {
    return make_structured_family(resolved.linear ? make_linear : make, parameters, resolved);
  };
  return kind;
}

}  // namespace qpforge::detail::families
