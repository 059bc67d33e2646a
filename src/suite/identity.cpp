#include "suite/identity.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "families/family_list.hpp"
#include "families/resolved_recipe.hpp"
#include "recipe/recipe_text.hpp"
#include "suite/suite.hpp"

namespace qpforge::detail::suite {
namespace {

bool has_sizes_of(const store::Description& file, const SuiteInstance& instance) {
  return file.n == instance.n && file.m == instance.m;
}

bool has_recipe_of(const store::Description& file, const SuiteInstance& instance) {
  const Recipe recipe = expand_instance({.instance = instance.name});
  return file.recipe == recipe::recipe_text(families::ResolvedRecipe(recipe, families::kind_of(recipe), {}));
}

}  // namespace

bool may_be_an_instance(const store::Description& file) {
  return std::ranges::any_of(all_instances(), [&](const SuiteInstance& one) { return has_sizes_of(file, one); });
}

const SuiteInstance* identify_instance(const store::Description& file, std::uint64_t checksum) {
  const SuiteInstance* by_recipe = nullptr;
  for (const SuiteInstance& instance : all_instances()) {
    if (!has_sizes_of(file, instance)) continue;
    if (instance.checksum == checksum) return &instance;
    if (!file.recipe.empty() && has_recipe_of(file, instance)) by_recipe = &instance;
  }
  return by_recipe;
}

Check check_identity(const store::Description& file, std::uint64_t checksum, const SuiteInstance& instance) {
  const std::string label = fmt::format("{} of {}", instance.name, suite_name);
  Check check{.name = "suite", .passed = has_sizes_of(file, instance) && instance.checksum == checksum};
  if (check.passed) {
    check.detail = "it is " + label;
  } else if (!has_sizes_of(file, instance)) {
    check.detail = fmt::format("it is not {}, which has n = {} and m = {}", label, instance.n, instance.m);
  } else if (instance.checksum) {
    check.detail =
        fmt::format("it is not {}: its checksum is {:016x}, not {:016x}", label, checksum, *instance.checksum);
  } else {
    check.undecided = true;
    check.detail =
        fmt::format("it has the {} of {}, which has no pinned checksum; its own is {:016x}",
                    has_recipe_of(file, instance) ? "recipe" : "sizes, but not the recipe,", label, checksum);
  }
  return check;
}

}  // namespace qpforge::detail::suite
