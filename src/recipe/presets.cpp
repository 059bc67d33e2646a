#include "recipe/presets.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>

#include "qpforge/errors.hpp"
#include "recipe/conflicts.hpp"
#include "support/suggestion.hpp"

namespace qpforge::detail::recipe {
namespace {

constexpr Amount percent(double percentage) { return {.share = percentage / 100}; }

Index three_quarters_of_n(const Recipe& given) { return given.n.value_or(0) - given.n.value_or(0) / 4; }

Recipe ill_conditioned(const Recipe& given) {
  if (given.method == Method::cholesky) return {.column_decades = 5};
  return {.eig_min = 1e-5, .eig_max = 1e5, .spectrum = Spectrum::geometric};
}

Recipe overdetermined(const Recipe& given) {
  Recipe recipe{.m = 3 * given.n.value_or(0), .active = 0.6};
  // Below n, so that the independent rows are more than the identity.
  if (!given.single_point.value_or(false))
    recipe.rank = std::min(three_quarters_of_n(given), given.m.value_or(*recipe.m) / 2);
  return recipe;
}

Recipe dependent_equalities(const Recipe& given) {
  Recipe recipe{.equalities = percent(50),
                .dependent_equalities = percent(25),
                .repeated_equalities = percent(25),
                .parallel_rows = percent(10)};
  if (!given.single_point.value_or(false)) recipe.m = three_quarters_of_n(given);
  return recipe;
}

Recipe singular(const Recipe& given) {
  if (given.zero_eigenvalues || given.linear_variables || given.status == Status::unbounded) return {};
  return {.zero_eigenvalues = percent(25), .linear_variables = percent(10)};
}

constexpr std::array<Preset, 14> presets{{
    {"ill-conditioned", "Q has a condition number of about 1e10", ill_conditioned},
    {"degenerate", "half the rows with a zero multiplier are tight",
     [](const Recipe&) { return Recipe{.weakly_active = 0.5}; }},
    {"near-degenerate", "multipliers and slacks from 1 down to 1e-8",
     [](const Recipe&) { return Recipe{.multiplier_decades = 8, .slack_decades = 8}; }},
    {"overdetermined", "3n rows, of which 1.8n are active", overdetermined},
    {"dependent-equalities", "dependent and repeated equalities, and inequalities parallel to them",
     dependent_equalities},
    {"near-parallel", "pairs of active rows about 1e-6 radians apart",
     [](const Recipe&) { return Recipe{.active = 0.75, .near_parallel = percent(50)}; }},
    {"single-point", "the feasible set is one point", [](const Recipe&) { return Recipe{.single_point = true}; }},
    {"singular", "a quarter of the eigenvalues are zero, and a tenth of the variables only linear", singular},
    {"badly-scaled", "rows over 6 decades, variables over 4, and an objective scaled by 1e-6",
     [](const Recipe&) { return Recipe{.row_decades = 6, .column_decades = 4, .cost_decades = -6}; }},
    {"box", "no rows, and bounds on every variable, half of them active",
     [](const Recipe&) { return Recipe{.m = 0, .bounds = percent(100)}; }},
    {"dense-row", "one active row holds every variable", [](const Recipe&) { return Recipe{.dense_rows = 1}; }},
    {"empty-rows", "a fifth of the rows have no entries",
     [](const Recipe&) { return Recipe{.empty_rows = percent(20)}; }},
    {"infeasible", "up to 101 rows conflict, with a Farkas certificate",
     [](const Recipe&) { return Recipe{.status = Status::infeasible}; }},
    {"unbounded", "the objective falls for ever along a ray of up to 100 variables",
     [](const Recipe&) { return Recipe{.status = Status::unbounded}; }},
}};

}  // namespace

std::span<const Preset> all_presets() { return presets; }

const Preset& preset_named(std::string_view name) {
  std::vector<std::string> names;
  for (const Preset& preset : presets) {
    if (preset.name == name) return preset;
    names.emplace_back(preset.name);
  }
  throw InputError(fmt::format("--preset is '{:.60}', but must be one of {}{}", name, fmt::join(names, ", "),
                               support::suggestion(name, names)));
}

void apply_preset(Recipe& recipe) {
  check_limits(recipe);
  if (recipe.preset) fill_from(preset_named(*recipe.preset).options(recipe), recipe);
  drop_idle_controls(recipe);
}

}  // namespace qpforge::detail::recipe
