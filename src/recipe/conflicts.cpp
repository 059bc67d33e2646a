#include "recipe/conflicts.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "qpforge/errors.hpp"

namespace qpforge::detail::recipe {
namespace {

const Option& option_of(const Option::Field& field) { return *std::ranges::find(all_options(), field, &Option::field); }

std::string preset_remark(const Recipe& recipe) {
  return recipe.preset ? fmt::format(" (with --preset {})", *recipe.preset) : "";
}

/// Refuses the options of inverse Jacobi under inverse Cholesky, and the other way round.
void check_method(const Recipe& recipe) {
  const Method method = recipe.method.value_or(Method::jacobi);
  for (const OptionSection& section : option_sections()) {
    if (section.method.value_or(method) == method) continue;
    for (const Option& option : section.options) {
      if (!option.is_set(recipe)) continue;
      throw InputError(fmt::format("{} belongs to {}, but this recipe has {}", option.spelling(),
                                   quoted_option({.method = section.method}, "method"),
                                   quoted_option({.method = method}, "method")));
    }
  }
}

void check_rules(const Option& option, const Recipe& recipe, Scope scope) {
  const auto refuse_both = [&](const Option& one, const Option& other, std::string_view reason) {
    if (one.is_set(recipe) && other.is_set(recipe)) refuse_contradiction(recipe, one.name, other.name, reason);
  };
  for (const Option::Field& other : option.rules.replaces)
    refuse_both(option, option_of(other), "both choose the same thing");
  for (const Option::Field& vector : option.rules.changes)
    refuse_both(option_of(vector), option, "the file would not hold your vector as it is");
  for (const auto& [other, reason, when] : option.rules.conflicts) {
    if (when == nullptr || when(recipe)) refuse_both(option, option_of(other), reason);
  }
  if (!option.rules.needs) return;
  // A needed option is not required outside its scope: a twin has the bounds of its problem, and takes no --bounds.
  if (const Option& needed = option_of(*option.rules.needs); needed.applies_to_any(scope) && !needed.is_set(recipe)) {
    throw InputError(fmt::format("{} needs {}{}", quoted_option(recipe, option.name), needed.spelling(),
                                 needed.name == "status" ? " infeasible or unbounded" : ""));
  }
}

}  // namespace

void fill_from(const Recipe& fallback, Recipe& recipe) {
  std::vector<Option::Field> replaced;
  for (const Option& option : all_options()) {
    for (const Option::Field& other : option.rules.replaces) {
      if (option.is_set(recipe)) replaced.push_back(other);
      if (option_of(other).is_set(recipe)) replaced.push_back(option.field);
    }
  }
  for (const Option& option : all_options()) {
    if (!option.is_set(recipe) && std::ranges::count(replaced, option.field) == 0) option.copy(fallback, recipe);
  }
  recipe.family_options.insert(fallback.family_options.begin(), fallback.family_options.end());
}

void clear_options_that_are_off(Recipe& recipe) {
  for (const Option& option : all_options()) {
    if (!option.rules.off.empty() && option.is_set(recipe) && option.text(recipe) == option.rules.off)
      option.clear(recipe);
  }
}

void refuse_option(const Recipe& recipe, std::string_view name, std::string_view reason) {
  throw InputError(
      fmt::format("{}{} does not apply to {}", quoted_option(recipe, name), preset_remark(recipe), reason));
}

void refuse_options_outside(Scope scope, const Recipe& recipe, std::string_view reason) {
  for (const Option& option : all_options()) {
    if (option.is_set(recipe) && !option.applies_to_any(scope)) refuse_option(recipe, option.name, reason);
  }
}

void check_limits(const Recipe& recipe) {
  for (const Option& option : all_options()) option.check(recipe);
}

void check_conflicts(const Recipe& recipe, Scope scope) {
  check_method(recipe);
  for (const Option& option : all_options()) {
    if (option.is_set(recipe)) check_rules(option, recipe, scope);
  }
}

std::string quoted_option(const Recipe& recipe, std::string_view name) {
  if (const auto own = recipe.family_options.find(std::string(name)); own != recipe.family_options.end())
    return fmt::format("--{} {}", name, own->second);
  const Option& option = option_named(name);
  if (option.value.empty() || option.vector() != nullptr || !option.is_set(recipe)) return option.spelling();
  return option.spelling() + ' ' + option.text(recipe);
}

void refuse_contradiction(const Recipe& recipe, std::string_view one, std::string_view other, std::string_view reason) {
  throw InputError(fmt::format("{} contradicts {}{}: {}", quoted_option(recipe, one), quoted_option(recipe, other),
                               preset_remark(recipe), reason));
}

}  // namespace qpforge::detail::recipe
