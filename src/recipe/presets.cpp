#include "recipe/presets.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <bit>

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
  // The rank stays below n, so that the independent rows have a random part beside the identity.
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

/// This linear program survives presolve, which cannot remove a boxed variable from an equality, nor merge columns
/// whose real entries differ.
Recipe linear_program(const Recipe&) {
  return {.equalities = percent(50),
          .coefficients = Values::real,
          .bounds = percent(100),
          .optimum = Values::real,
          .zero_eigenvalues = percent(100),
          .row_decades = 2,
          .column_decades = 2};
}

/// A diagonal Q keeps the file small, suits every solver, and leaves A as the only cause of fill.
Recipe diagonal_q_options(const Recipe& given) {
  if (given.method == Method::cholesky) return {.bandwidth = 0};
  return {.rotations = 0};
}

/// With m = n/2, the random part of A is square and has 8 entries in each row and column, which makes it an expander.
Recipe overflow_factor(const Recipe& given) {
  Recipe recipe = diagonal_q_options(given);
  recipe.equalities = percent(50);
  if (given.window.value_or(16) >= 16) recipe.row_nnz = 8;  // A narrower window may have no room for 8.
  return recipe;
}

/// The window keeps the factor of the KKT matrix sparse, so that only a solver that forms AᵀA is in trouble.
Recipe overflow_row(const Recipe& given) {
  Recipe recipe = diagonal_q_options(given);
  recipe.window = std::max<Index>(32, 2 * given.row_nnz.value_or(0));
  recipe.dense_rows = 1;
  return recipe;
}

/// A rank of n - 1 leaves one column beside A's identity block, so every row has an entry in that column.
Recipe overflow_column(const Recipe& given) {
  Recipe recipe = diagonal_q_options(given);
  const Index n = given.n.value_or(1);
  const Index rank = std::max<Index>(0, n - (given.status == Status::unbounded ? 2 : 1));
  if (!given.single_point.value_or(false)) {
    recipe.m = rank;
    if (given.m > n) recipe.rank = rank;
  }
  recipe.equalities = percent(75);
  // The column's entry of Aᵀλ adds up m multipliers, and must stay small beside Q for the residuals to be exact.
  if (n > 4096 && !given.lambda && !given.least_squares.value_or(false))
    recipe.multiplier_scale = 4096 / static_cast<double>(std::bit_ceil(static_cast<std::uint64_t>(n)));
  return recipe;
}

constexpr std::array<Preset, 18> presets{{
    {"ill-conditioned", "Q has a condition number of about 1e10", ill_conditioned},
    {"degenerate", "half of the rows with a zero multiplier are tight",
     [](const Recipe&) { return Recipe{.weakly_active = 0.5}; }},
    {"near-degenerate", "the multipliers and the slacks range from 1 down to 1e-8",
     [](const Recipe&) { return Recipe{.multiplier_decades = 8, .slack_decades = 8}; }},
    {"overdetermined", "A has 3n rows, of which 1.8n are active", overdetermined},
    {"dependent-equalities", "equalities are dependent or repeated, and inequalities are parallel to them",
     dependent_equalities},
    {"near-parallel", "pairs of active rows are about 1e-6 radians apart",
     [](const Recipe&) { return Recipe{.active = 0.75, .near_parallel = percent(50)}; }},
    {"single-point", "the feasible set is one point", [](const Recipe&) { return Recipe{.single_point = true}; }},
    {"singular", "a quarter of the eigenvalues are zero, and a tenth of the variables do not appear in Q", singular},
    {"badly-scaled", "the rows are scaled over 6 decades, the variables over 4, and the objective by 1e-6",
     [](const Recipe&) { return Recipe{.row_decades = 6, .column_decades = 4, .cost_decades = -6}; }},
    {"box", "A has no rows; every variable has bounds, and half of them are active",
     [](const Recipe&) { return Recipe{.m = 0, .bounds = percent(100)}; }},
    {"dense-row", "one active row has an entry for every variable",
     [](const Recipe&) { return Recipe{.dense_rows = 1}; }},
    {"empty-rows", "a fifth of the rows have no entries",
     [](const Recipe&) { return Recipe{.empty_rows = percent(20)}; }},
    {"infeasible", "up to 101 rows conflict, with a Farkas certificate",
     [](const Recipe&) { return Recipe{.status = Status::infeasible}; }},
    {"unbounded", "the objective falls for ever along a ray of up to 100 variables",
     [](const Recipe&) { return Recipe{.status = Status::unbounded}; }},
    {"lp", "a linear program with equalities, bounds and real coefficients, which survives presolve", linear_program},
    {"overflow-factor", "at its own n = 320,000, the KKT matrix's factor passes 2^31 entries under any ordering",
     overflow_factor, 320'000},
    {"overflow-row", "at its own n = 100,000, a dense row takes A'A past 2^31 entries", overflow_row, 100'000},
    {"overflow-column", "at its own n = 100,000, a dense column takes AA' past 2^31 entries", overflow_column, 100'000},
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
                               support::suggest_name(name, names)));
}

void apply_preset(Recipe& recipe) {
  check_limits(recipe);
  if (recipe.preset) fill_from(preset_named(*recipe.preset).options(recipe), recipe);
  clear_options_that_are_off(recipe);
}

}  // namespace qpforge::detail::recipe
