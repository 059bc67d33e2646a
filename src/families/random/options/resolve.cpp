#include "families/random/options/resolve.hpp"

#include <fmt/format.h>

#include <numbers>

#include "families/amount.hpp"
#include "families/random/hessian/hessian.hpp"
#include "families/random/jacobi/growth.hpp"
#include "qpforge/errors.hpp"
#include "recipe/conflicts.hpp"
#include "recipe/option.hpp"
#include "recipe/presets.hpp"

namespace qpforge::detail::families {
namespace {

/// Sets n or m to the length of a user's vector if it was left out. Throws InputError if it was given and differs.
void match_length(Recipe& recipe, std::string_view vector_name, std::string_view size_name,
                  std::optional<Index>& size) {
  const std::optional<recipe::UserVector>& entries = recipe.*recipe::option_named(vector_name).vector();
  if (!entries) return;
  if (!size) size = std::ssize(*entries);
  if (*size != std::ssize(*entries)) {
    recipe::refuse_contradiction(recipe, vector_name, size_name, fmt::format("it has {} entries", entries->size()));
  }
}

void resolve_answer(Recipe& recipe) {
  if (recipe.lambda) {
    for (Index i = count_of(recipe.equalities); i < *recipe.m; ++i) {
      if ((*recipe.lambda)[i] >= 0) continue;
      throw InputError(fmt::format("entry {} of --lambda is {}, but the multiplier of an inequality cannot be negative",
                                   i + 1, (*recipe.lambda)[i]));
    }
  } else {
    recipe.active = recipe.active.value_or(0.5);
  }
  if (recipe.slack == 1.0 && !recipe.x_scale && recipe.bound_kind != BoundKind::simplex) recipe.slack.reset();
  if (!recipe.status || recipe.margin) return;
  // The margin is subtracted from b, which grows with x, or from an entry of p, which grows with the multipliers.
  recipe.margin = rounded_scale(recipe.status == Status::infeasible ? recipe.x_scale : recipe.multiplier_scale);
}

void drop_unit_scales(Recipe& recipe) {
  for (std::optional<double>* scale : {&recipe.x_scale, &recipe.multiplier_scale}) {
    if (rounded_scale(*scale) == 1) scale->reset();
  }
}

/// Removes the controls whose shares came out as a count of 0, and the options that only refine them.
void drop_emptied_controls(Recipe& recipe) {
  if (count_of(recipe.dependent_equalities) == 0) recipe.dependent_equalities.reset();
  recipe::clear_options_that_are_off(recipe);
  if (!recipe.near_parallel) recipe.near_parallel_angle.reset();
  if (recipe.bounds) return;
  recipe.active_bounds = recipe.one_sided = std::nullopt;
  recipe.bound_kind.reset();
}

/// Replaces --q-nnz-per-row by --rotations, and refuses too many.
void resolve_rotations(Recipe& recipe) {
  if (recipe.method != Method::jacobi) return;
  const std::string asked = recipe::quoted_option(recipe, recipe.nnz_per_row ? "q-nnz-per-row" : "rotations");
  if (recipe.nnz_per_row) recipe.rotations = rotations_for_row_length(RandomOptions(recipe), *recipe.nnz_per_row);
  recipe.nnz_per_row.reset();
  if (const double sweeps = sweeps_of(RandomOptions(recipe)); sweeps > most_sweeps) {
    throw InputError(
        fmt::format("{} makes {:.3g} sweeps of n/2 rotations, and the limit is {:.0f}", asked, sweeps, most_sweeps));
  }
}

}  // namespace

double rounded_scale(std::optional<double> scale) {
  return power_of_two_at_most(scale.value_or(1) * std::numbers::sqrt2);
}

Recipe resolve_random(Recipe recipe) {
  recipe.family.reset();
  match_length(recipe, "eigenvalues", "n", recipe.n);
  match_length(recipe, "x", "n", recipe.n);
  match_length(recipe, "lambda", "m", recipe.m);
  if (!recipe.n && recipe.preset) recipe.n = recipe::preset_named(*recipe.preset).n;
  if (!recipe.n) throw InputError("the number of variables is missing: give -n");
  if (recipe.bound_kind.value_or(BoundKind::around) != BoundKind::around && !recipe.bounds)
    recipe.bounds = Amount{.share = 1};
  recipe::apply_preset(recipe);
  recipe::refuse_options_outside(recipe::Scope::random, recipe,
                                 "--family random: choose another --family, or a --preset");
  drop_unit_scales(recipe);
  recipe::check_conflicts(recipe, recipe::Scope::random);

  recipe.seed = recipe.seed.value_or(1);
  recipe.method = recipe.method.value_or(Method::jacobi);
  resolve_rows(recipe);
  resolve_objective(recipe);
  resolve_answer(recipe);
  resolve_sides(recipe);
  drop_emptied_controls(recipe);
  recipe.preset.reset();
  recipe::check_limits(recipe);
  resolve_rotations(recipe);
  return recipe;
}

}  // namespace qpforge::detail::families
