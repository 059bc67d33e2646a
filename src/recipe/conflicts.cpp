#include "recipe/conflicts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "qpforge/errors.hpp"
#include "recipe/option.hpp"

namespace qpforge::detail::recipe {
namespace {

struct OptionPair {
  std::string_view one;
  std::string_view other;
};

/// Two ways to choose the same thing.
constexpr std::array<OptionPair, 6> alternatives{{{"eigenvalues", "eig-min"},
                                                  {"eigenvalues", "eig-max"},
                                                  {"eigenvalues", "spectrum"},
                                                  {"rotations", "q-nnz-per-row"},
                                                  {"lambda", "active"},
                                                  {"lambda", "multiplier-decades"}}};

/// The second would change the user's vector, or leave it out of the file.
constexpr std::array<OptionPair, 15> overridden_vectors{{{"x", "step"},
                                                         {"lambda", "step"},
                                                         {"eigenvalues", "zero-eigenvalues"},
                                                         {"eigenvalues", "linear-variables"},
                                                         {"eigenvalues", "column-decades"},
                                                         {"eigenvalues", "cost-decades"},
                                                         {"x", "column-decades"},
                                                         {"lambda", "row-decades"},
                                                         {"lambda", "cost-decades"},
                                                         {"lambda", "status"},
                                                         {"x", "x-scale"},
                                                         {"x", "bound-kind"},
                                                         {"lambda", "multiplier-scale"},
                                                         {"lambda", "two-sided-rows"},
                                                         {"lambda", "free-rows"}}};

/// The first refines the second.
constexpr std::array<OptionPair, 6> refinements{{{"near-parallel-angle", "near-parallel"},
                                                 {"active-bounds", "bounds"},
                                                 {"one-sided", "bounds"},
                                                 {"bound-kind", "bounds"},
                                                 {"margin", "status"},
                                                 {"cause-size", "status"}}};

/// The options for which 0, false or the first of their names means "off". Not --dependent-equalities, where 0 forbids.
constexpr std::array<std::string_view, 28> controls{"no-exact",
                                                    "equalities",
                                                    "repeated-equalities",
                                                    "parallel-rows",
                                                    "near-parallel",
                                                    "empty-rows",
                                                    "dense-rows",
                                                    "coefficients",
                                                    "shuffle",
                                                    "single-point",
                                                    "bounds",
                                                    "one-sided",
                                                    "optimum",
                                                    "weakly-active",
                                                    "multiplier-decades",
                                                    "slack-decades",
                                                    "zero-eigenvalues",
                                                    "linear-variables",
                                                    "row-decades",
                                                    "column-decades",
                                                    "cost-decades",
                                                    "status",
                                                    "round",
                                                    "bound-kind",
                                                    "fixed-variables",
                                                    "two-sided-rows",
                                                    "free-rows",
                                                    "least-squares"};

bool has_option(const Recipe& recipe, std::string_view name) { return option_named(name).is_set(recipe); }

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

void check_status(const Recipe& recipe) {
  if (recipe.status && recipe.single_point) contradiction(recipe, "single-point", "status", "that point is an optimum");
  if (recipe.status == Status::infeasible && recipe.x) contradiction(recipe, "x", "status", "no point is feasible");
  if (recipe.status != Status::unbounded) return;
  if (recipe.infinity) contradiction(recipe, "infinity", "status", "finite bounds would stop the ray");
  if (recipe.eigenvalues) contradiction(recipe, "eigenvalues", "status", "the ray needs zero eigenvalues of its own");
  if (recipe.least_squares) contradiction(recipe, "least-squares", "status", "a sum of squares cannot fall below 0");
  if (recipe.bound_kind == BoundKind::simplex) contradiction(recipe, "bound-kind", "status", "a simplex holds no ray");
}

void check_bound_kind(const Recipe& recipe) {
  const bool is_simplex = recipe.bound_kind == BoundKind::simplex;
  if (recipe.one_sided && (is_simplex || recipe.bound_kind == BoundKind::nonnegative))
    contradiction(recipe, "one-sided", "bound-kind", "those variables have only a lower bound already");
  if (recipe.lambda && is_simplex)
    contradiction(recipe, "lambda", "bound-kind", "the simplex draws the multiplier of its own row");
}

}  // namespace

void fill_from(const Recipe& fallback, Recipe& recipe) {
  std::vector<std::string_view> replaced;
  for (const auto& [one, other] : alternatives) {
    if (has_option(recipe, one)) replaced.push_back(other);
    if (has_option(recipe, other)) replaced.push_back(one);
  }
  for (const Option& option : all_options()) {
    if (!option.is_set(recipe) && std::ranges::count(replaced, option.name) == 0) option.copy(fallback, recipe);
  }
  recipe.family_options.insert(fallback.family_options.begin(), fallback.family_options.end());
}

void drop_idle_controls(Recipe& recipe) {
  for (const std::string_view name : controls) {
    const Option& option = option_named(name);
    if (!option.is_set(recipe)) continue;
    const std::string value = option.text(recipe);
    if (value == "0" || value == "false" || value == "binary" || value == "optimal" || value == "around")
      option.clear(recipe);
  }
}

void refuse_all_but(const Recipe& recipe, std::span<const std::string_view> allowed, std::string_view reason) {
  for (const Option& option : all_options()) {
    if (!option.is_set(recipe) || std::ranges::count(allowed, option.name) > 0) continue;
    throw InputError(fmt::format("{}{} does not apply to {}", quoted_option(recipe, option.name),
                                 recipe.preset ? fmt::format(" (with --preset {})", *recipe.preset) : "", reason));
  }
}

void check_limits(const Recipe& recipe) {
  for (const Option& option : all_options()) option.check(recipe);
}

void check_conflicts(const Recipe& recipe) {
  const auto refuse_both = [&](const auto& pairs, std::string_view reason) {
    for (const auto& [one, other] : pairs) {
      if (has_option(recipe, one) && has_option(recipe, other)) contradiction(recipe, one, other, reason);
    }
  };
  check_method(recipe);
  refuse_both(alternatives, "both choose the same thing");
  refuse_both(overridden_vectors, "the file would not hold your vector as it is");
  for (const auto& [refinement, control] : refinements) {
    if (!has_option(recipe, refinement) || has_option(recipe, control)) continue;
    throw InputError(fmt::format("{} needs --{}{}", quoted_option(recipe, refinement), control,
                                 control == "status" ? " infeasible or unbounded" : ""));
  }
  check_status(recipe);
  check_bound_kind(recipe);
  if (recipe.slack == 0.0 && recipe.slack_decades)
    contradiction(recipe, "slack", "slack-decades", "there is no slack to spread");
}

std::string quoted_option(const Recipe& recipe, std::string_view name) {
  if (const auto own = recipe.family_options.find(std::string(name)); own != recipe.family_options.end())
    return fmt::format("--{} {}", name, own->second);
  const Option& option = option_named(name);
  if (option.value.empty() || option.vector() != nullptr || !option.is_set(recipe)) return option.spelling();
  return option.spelling() + ' ' + option.text(recipe);
}

void contradiction(const Recipe& recipe, std::string_view one, std::string_view other, std::string_view reason) {
  const std::string preset = recipe.preset ? fmt::format(" (with --preset {})", *recipe.preset) : "";
  throw InputError(
      fmt::format("{} contradicts {}{}: {}", quoted_option(recipe, one), quoted_option(recipe, other), preset, reason));
}

}  // namespace qpforge::detail::recipe
