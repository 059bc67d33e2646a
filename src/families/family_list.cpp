#include "families/family_list.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "qpforge/errors.hpp"
#include "support/suggestion.hpp"

namespace qpforge::detail::families {

// Each of these functions is defined in its family's file: control_family() in control.cpp, and so on.
#define QPFORGE_FAMILIES(FAMILY) \
  FAMILY(random_family)          \
  FAMILY(control_family)         \
  FAMILY(pde_family)             \
  FAMILY(obstacle_family)        \
  FAMILY(shape_family)           \
  FAMILY(portfolio_family)       \
  FAMILY(lasso_family)           \
  FAMILY(network_family)         \
  FAMILY(transport_family)       \
  FAMILY(svm_family)             \
  FAMILY(energy_family)

#define QPFORGE_DECLARE(family) FamilyKind family();
#define QPFORGE_CALL(family) family(),
QPFORGE_FAMILIES(QPFORGE_DECLARE)

/// The family of a recipe that holds a user's problem. --family cannot name it.
FamilyKind twin_family();

const std::vector<FamilyKind>& all_families() {
  static const std::vector<FamilyKind> kinds{QPFORGE_FAMILIES(QPFORGE_CALL)};
  return kinds;
}

namespace {

bool lists_option(const std::vector<recipe::Option>& options, std::string_view name) {
  return std::ranges::count(options, name, &recipe::Option::name) > 0;
}

}  // namespace

const std::vector<recipe::Option>& recipe_options() {
  static const std::vector<recipe::Option> options = [] {
    std::vector<recipe::Option> all = recipe::all_options();
    for (const FamilyKind& kind : all_families()) {
      for (const recipe::Option& option : kind.options) {
        if (!lists_option(all, option.name)) all.push_back(option);
      }
    }
    return all;
  }();
  return options;
}

std::vector<std::string_view> owners_of(std::string_view option) {
  std::vector<std::string_view> owners;
  for (const FamilyKind& kind : all_families()) {
    if (lists_option(kind.options, option)) owners.push_back(kind.name);
  }
  return owners;
}

const FamilyKind& kind_of(const Recipe& recipe) {
  static const FamilyKind twin = twin_family();
  if (recipe.problem) return twin;
  if (!recipe.family) return all_families().front();
  std::vector<std::string> names;
  for (const FamilyKind& kind : all_families()) {
    if (kind.name == *recipe.family) return kind;
    names.emplace_back(kind.name);
  }
  throw InputError(fmt::format("--family is '{:.60}', but must be one of {}{}", *recipe.family, fmt::join(names, ", "),
                               support::suggest_name(*recipe.family, names)));
}

}  // namespace qpforge::detail::families
