#include <fmt/format.h>
#include <fmt/ranges.h>

#include "families/amount.hpp"
#include "families/random/options/resolve.hpp"
#include "families/random/options/row_plan.hpp"
#include "qpforge/errors.hpp"
#include "recipe/conflicts.hpp"
#include "recipe/option.hpp"

namespace qpforge::detail::families {
namespace {

void count_special_rows(Recipe& recipe) {
  recipe.m = recipe.m.value_or((recipe.single_point ? 2 * *recipe.n : *recipe.n / 2) + simplex_rows(recipe));
  const Index rows = std::max<Index>(0, *recipe.m - simplex_rows(recipe));
  const auto is_on = [](const std::optional<Amount>& amount) {
    return amount && (amount->count > 0 || amount->share > 0);
  };
  if (!recipe.equalities && (is_on(recipe.dependent_equalities) || is_on(recipe.repeated_equalities))) {
    const Index derived = count_of(recipe.dependent_equalities) + count_of(recipe.repeated_equalities);
    recipe.equalities = Amount{.count = std::min(rows, std::max((rows + 1) / 2, derived + 2))};
  }
  for (auto* amount : {&recipe.equalities, &recipe.parallel_rows, &recipe.empty_rows}) convert_to_count(*amount, rows);
  const Index equalities = count_of(recipe.equalities);
  for (auto* amount : {&recipe.dependent_equalities, &recipe.repeated_equalities})
    convert_to_count(*amount, equalities);

  const Index derived = count_of(recipe.dependent_equalities) + count_of(recipe.repeated_equalities);
  if (derived > 0 && derived >= equalities) {
    recipe::refuse_contradiction(
        recipe, count_of(recipe.dependent_equalities) > 0 ? "dependent-equalities" : "repeated-equalities",
        "equalities",
        fmt::format("{} dependent or repeated equalities need at least one more to derive from", derived));
  }
}

/// Throws an InputError that says that `needed` rows do not fit into m, and names every option that asks for rows.
[[noreturn]] void refuse_row_count(const Recipe& recipe, Index needed) {
  std::vector<std::string> askers;
  for (const std::string_view name : {"rank", "equalities", "dependent-equalities", "repeated-equalities",
                                      "parallel-rows", "empty-rows", "dense-rows", "single-point", "status"}) {
    if (recipe::option_named(name).is_set(recipe)) askers.push_back(recipe::quoted_option(recipe, name));
  }
  if (simplex_rows(recipe) > 0) askers.push_back(recipe::quoted_option(recipe, "bound-kind"));
  throw InputError(fmt::format("-m {} is too few rows for {}{}: give -m {} or more", *recipe.m,
                               fmt::join(askers, " with "),
                               recipe.preset ? fmt::format(" (with --preset {})", *recipe.preset) : "", needed));
}

void check_rank_against_columns(const Recipe& recipe) {
  const Index n = *recipe.n;
  const Index rank = recipe.rank.value_or(0);
  const bool unbounded = recipe.status == Status::unbounded;
  if (rank > n) recipe::refuse_contradiction(recipe, "rank", "n", "the rank cannot exceed the number of variables");
  if (unbounded && rank == n) recipe::refuse_contradiction(recipe, "rank", "status", "the ray needs a rank below n");
  if (recipe.single_point) {
    if (recipe.rank.value_or(n) < n)
      recipe::refuse_contradiction(recipe, "rank", "single-point", "one point needs a rank of n");
    return;
  }
  const Index conflicting = recipe.status == Status::infeasible ? 1 : 0;
  const Index dense = recipe.dense_rows.value_or(0) + simplex_rows(recipe);
  const char* const asker = recipe.dense_rows ? "dense-rows" : dense > 0 ? "bound-kind" : "status";
  if (recipe.rank && rank < dense + conflicting) {
    recipe::refuse_contradiction(recipe, "rank", asker,
                                 fmt::format("the rank must be at least {}", dense + conflicting));
  }
  if (dense + conflicting + (unbounded ? 1 : 0) > n)
    recipe::refuse_contradiction(recipe, dense > 0 ? asker : "dense-rows", "n", "there are too few variables");
}

RowPlan plan_rows(Recipe& recipe) {
  check_rank_against_columns(recipe);
  const RowPlan plan(recipe);
  const Index least_rank =
      recipe.single_point ? *recipe.n : plan.dense_pivots + (recipe.status == Status::infeasible ? 1 : 0);
  const Index missing = std::max({least_rank - plan.largest_rank, plan.rank() - plan.largest_rank, -plan.dependent});
  // Equalities beyond the rank become dependent ones, but each equality still needs a row of its own.
  const Index inequalities = plan.closing + plan.parallel + plan.empty + plan.dense;
  const Index needed = std::max(*recipe.m + missing, count_of(recipe.equalities) + inequalities);
  if (needed > *recipe.m) refuse_row_count(recipe, needed);
  recipe.rank = plan.rank();
  if (recipe.dependent_equalities && recipe.dependent_equalities->count != plan.dependent_equalities) {
    if (!recipe.preset)
      recipe::refuse_contradiction(recipe, "dependent-equalities", "rank",
                                   fmt::format("at that rank {} equalities are dependent", plan.dependent_equalities));
    recipe.dependent_equalities.reset();  // The rank already determines their number.
  }
  return plan;
}

void resolve_row_nnz(Recipe& recipe, const RowPlan& plan) {
  const Index room = plan.free_columns / tiles_for(plan.free_columns, recipe.window);
  if (recipe.row_nnz && *recipe.row_nnz > room && room < plan.free_columns) {
    recipe::refuse_contradiction(recipe, "a-nnz-per-row", "window",
                                 fmt::format("a row has room for {} entries in that window", room));
  }
  recipe.row_nnz = std::min(recipe.row_nnz.value_or(4), room);
}

void resolve_near_parallel(Recipe& recipe, const RowPlan& plan) {
  if (!recipe.near_parallel) return;
  const Index pairs = plan.independent() / 2;
  const bool is_share = recipe.near_parallel->share > 0 && recipe.near_parallel->share <= 0.5;
  convert_to_count(recipe.near_parallel, plan.independent());
  if (is_share) recipe.near_parallel->count = std::min(recipe.near_parallel->count, pairs);
  if (recipe.near_parallel->count > pairs) {
    recipe::refuse_contradiction(recipe, "near-parallel", "rank",
                                 "each such row needs an independent neighbour of its own");
  }
  recipe.near_parallel_angle = recipe.near_parallel_angle.value_or(1e-6);
}

void resolve_cause(Recipe& recipe, const RowPlan& plan) {
  if (!recipe.status) return;
  const bool unbounded = recipe.status == Status::unbounded;
  const Index most = plan.independent() + (unbounded ? 1 : 0);
  if (!recipe.cause_size) {
    recipe.cause_size = std::min<Index>(100, most);
    if (unbounded) {
      // The ray's variables are linear. Leave at least half of n, rounded down, to Q, and stay within the counts that
      // the user gave.
      Index linear = (*recipe.n + 1) / 2;
      for (std::optional<Amount> amount : {recipe.zero_eigenvalues, recipe.linear_variables}) {
        convert_to_count(amount, *recipe.n);
        if (amount) linear = std::min(linear, amount->count);
      }
      recipe.cause_size = std::min(*recipe.cause_size, linear);
    }
  }
  if (*recipe.cause_size > most)
    recipe::refuse_contradiction(recipe, "cause-size", "rank", fmt::format("it can be {} at most", most));
}

}  // namespace

void resolve_rows(Recipe& recipe) {
  count_special_rows(recipe);
  const RowPlan plan = plan_rows(recipe);
  resolve_row_nnz(recipe, plan);
  resolve_near_parallel(recipe, plan);
  resolve_cause(recipe, plan);
}

}  // namespace qpforge::detail::families
