#include "families/structured/parameters.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "families/structured/structured_family.hpp"
#include "qpforge/errors.hpp"
#include "recipe/conflicts.hpp"
#include "recipe/presets.hpp"

namespace qpforge::detail::families {
namespace {

/// Its tables and its exact sums have room up to here.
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
  if (is_given && recipe.n) recipe::contradiction(recipe, size->name, "n", "both choose the size");
  if (!is_given && !recipe.n) {
    throw InputError(fmt::format("the number of variables is missing: give -n{}",
                                 size == parameters.end() ? "" : fmt::format(" or --{}", size->name)));
  }
  if (recipe.n > most_structured_variables) recipe::contradiction(recipe, "n", "family", "it can be 1e12 at most");
}

Recipe resolve_structured(Recipe recipe, const std::vector<Parameter>& parameters) {
  recipe::apply_preset(recipe);
  refuse_options_of_random(recipe);
  recipe::check_conflicts(recipe, recipe::Scope::structured);
  resolve_size(recipe, parameters);
  recipe.preset.reset();
  recipe.seed = recipe.seed.value_or(1);
  recipe.difficulty = recipe.difficulty.value_or(3);
  if (recipe.status) recipe.margin = recipe.margin.value_or(1);
  for (const Parameter& parameter : parameters) {
    if (!parameter.by_difficulty.empty())
      recipe.family_options.try_emplace(std::string(parameter.name),
                                        parameter.by_difficulty.at(*recipe.difficulty - 1));
  }
  return recipe;
}

}  // namespace

FamilyKind structured_kind(std::string_view name, std::string_view summary, const std::vector<Parameter>& parameters,
                           MakeStructure make) {
  FamilyKind kind{.name = name, .summary = summary};
  for (const Parameter& one : parameters)
    kind.options.push_back(
        {one.name, recipe::Option::OfAFamily{}, one.value, one.help, one.limits, {.scope = recipe::Scope::structured}});
  kind.resolve = [parameters](const Recipe& recipe) { return resolve_structured(recipe, parameters); };
  kind.build = [make](const ResolvedRecipe& resolved) { return structured_family(make, resolved); };
  return kind;
}

}  // namespace qpforge::detail::families
