#include <fmt/format.h>

#include "families/amount.hpp"
#include "families/random/constraints/constraints.hpp"
#include "families/random/options/resolve.hpp"
#include "recipe/conflicts.hpp"

namespace qpforge::detail::families {
namespace {

/// Turns an amount of variables into a count, and checks that it fits. The variables on a ray, and the `fixed` ones,
/// are not available.
void count_variables(Recipe& recipe, std::string_view name, std::optional<Amount>& amount, Index fixed) {
  const Index on_ray = recipe.status == Status::unbounded ? *recipe.cause_size : 0;
  const Index room = *recipe.n - on_ray - fixed;
  convert_to_count(amount, room);
  const Index count = count_of(amount);
  if (count > *recipe.n) recipe::refuse_contradiction(recipe, name, "n", "there are not so many variables");
  if (count > *recipe.n - on_ray)
    recipe::refuse_contradiction(recipe, name, "status",
                                 fmt::format("the {} variables on the ray must be free", on_ray));
  if (count > room)
    recipe::refuse_contradiction(recipe, name, "fixed-variables", fmt::format("only {} variables are left", room));
}

void resolve_bounds(Recipe& recipe) {
  count_variables(recipe, "fixed-variables", recipe.fixed_variables, 0);
  const Index fixed = count_of(recipe.fixed_variables);
  count_variables(recipe, "bounds", recipe.bounds, fixed);
  if (recipe.bounds) recipe.active_bounds = recipe.active_bounds.value_or(0.5);
  if (recipe.bound_kind != BoundKind::simplex) return;
  if (fixed == *recipe.n)
    recipe::refuse_contradiction(recipe, "fixed-variables", "bound-kind",
                                 "they are fixed at 0, and x must add up to 1");
  if (count_of(recipe.bounds) + fixed < *recipe.n)
    recipe::refuse_contradiction(recipe, "bounds", "bound-kind", "a simplex bounds every variable");
}

void count_inequalities(Recipe& recipe, std::string_view name, std::optional<Amount>& amount, Index room,
                        std::string_view which) {
  convert_to_count(amount, room);
  if (count_of(amount) > room)
    recipe::refuse_contradiction(recipe, name, "m", fmt::format("only {} rows are {}", room, which));
}

void resolve_row_sides(Recipe& recipe) {
  const RandomOptions options(recipe);
  const Index inequalities = options.m - options.rows.equalities() - options.rows.simplex;
  const Index closed = closed_rows(options).size();
  count_inequalities(recipe, "free-rows", recipe.free_rows, inequalities - closed,
                     closed == 0           ? "inequalities"
                     : recipe.single_point ? "inequalities that --single-point does not need"
                                           : "inequalities that --status infeasible does not need");
  count_inequalities(recipe, "two-sided-rows", recipe.two_sided_rows, inequalities - count_of(recipe.free_rows),
                     recipe.free_rows ? "inequalities and not among the --free-rows" : "inequalities");
}

}  // namespace

void resolve_sides(Recipe& recipe) {
  resolve_bounds(recipe);
  resolve_row_sides(recipe);
}

}  // namespace qpforge::detail::families
