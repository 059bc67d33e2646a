#include "suite/suite.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <sstream>

#include "families/family_list.hpp"
#include "qpforge/errors.hpp"
#include "recipe/recipe_reader.hpp"
#include "support/suggestion.hpp"

namespace qpforge::detail::suite {
namespace {

/// Parses an instance's options into a Recipe. No value in the table starts with a dash, or holds a space.
Recipe parse_instance_recipe(const SuiteInstance& instance) {
  std::vector<text::Setting> settings;
  std::istringstream words(instance.recipe);
  for (std::string word; words >> word;) {
    if (word.starts_with('-')) {
      settings.push_back({word.substr(word.find_first_not_of('-')), "", 0});
    } else {
      settings.back().value = word;
    }
  }
  return recipe::read_recipe(families::recipe_options(), settings);
}

}  // namespace

std::vector<SuiteInstance> instances_of(std::optional<std::string_view> tier) {
  if (tier && std::ranges::count(tiers, *tier) == 0) {
    throw InputError(fmt::format("the tier is '{:.60}', but must be one of {}{}", *tier, fmt::join(tiers, ", "),
                                 support::suggest_name(*tier, {tiers.begin(), tiers.end()})));
  }
  std::vector<SuiteInstance> chosen = all_instances();
  std::erase_if(chosen, [&](const SuiteInstance& instance) { return tier && instance.tier != *tier; });
  return chosen;
}

const SuiteInstance& find_instance(std::string_view name) {
  std::vector<std::string> names;
  for (const SuiteInstance& instance : all_instances()) {
    if (instance.name == name) return instance;
    names.push_back(instance.name);
  }
  throw InputError(fmt::format("--instance is '{:.60}', but must be a name that 'qpforge suite' lists{}", name,
                               support::suggest_name(name, names)));
}

Recipe expand_instance(const Recipe& recipe) {
  if (!recipe.instance) return recipe;
  const SuiteInstance& instance = find_instance(*recipe.instance);
  const auto refuse = [&](const std::string& spelling) {
    throw InputError(
        fmt::format("{} does not apply to --instance {}, which never changes. For a variation, start from {}", spelling,
                    instance.name, instance.recipe));
  };
  for (const recipe::Option& option : recipe::all_options()) {
    const bool is_on = option.is_set(recipe) && (option.rules.off.empty() || option.text(recipe) != option.rules.off);
    if (is_on && option.name != "instance") refuse(option.spelling());
  }
  if (!recipe.family_options.empty()) refuse("--" + recipe.family_options.begin()->first);
  return parse_instance_recipe(instance);
}

}  // namespace qpforge::detail::suite
