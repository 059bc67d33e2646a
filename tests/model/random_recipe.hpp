#pragma once

#include <fmt/format.h>

#include <string>
#include <vector>

#include "families/family_list.hpp"
#include "random/stream.hpp"
#include "recipe/presets.hpp"

namespace qpforge::detail {

/// A recipe that mixes a few options at random. Many contradict themselves.
class RandomRecipe {
 public:
  RandomRecipe(int seed, Index largest_n) : stream_(seed, random::Purpose::pairs, 12345) {
    const Index n = 1 + below(below(4) == 0 ? 8 : largest_n);
    set("n", std::to_string(n));
    set("seed", std::to_string(seed));
    if (seed % 3 == 2) {
      choose_structured_family(5 * n);
      choose_step();
      return;
    }
    rarely("m", {std::to_string(below(3 * n + 1))}, 2);
    rarely("rank", {std::to_string(below(std::min(n, recipe.m.value_or(n / 2)) + 1))}, 3);
    rarely("preset", {std::string(recipe::all_presets()[below(std::ssize(recipe::all_presets()))].name)}, 3);
    choose_q(n);
    choose_controls();
    if (below(12) == 0) recipe.x = numbers("x", n, -4);
    if (below(12) == 0) recipe.lambda = numbers("lambda", recipe.m.value_or(n / 2), 0);
    if (!recipe.x && !recipe.lambda) choose_step();
    choose_sides_and_scales();
  }

  Recipe recipe;
  std::string text;

 private:
  Index below(Index limit) { return stream_.below(draws_++, limit); }

  void set(std::string_view name, const std::string& value) {
    const recipe::Option& option = recipe::option_named(name, families::recipe_options());
    option.parse(value, recipe);
    text += ' ' + option.spelling() + ' ' + value;
  }

  void rarely(std::string_view name, const std::vector<std::string>& values, Index one_in = 9) {
    if (below(one_in) == 0) set(name, values[below(std::ssize(values))]);
  }

  recipe::UserVector numbers(const std::string& name, Index count, double least) {
    const double unit = below(2) == 0 ? 0.25 : 0.37;
    recipe::UserVector entries(count);
    for (double& entry : entries)
      entry = (least + static_cast<double>(below(9))) * unit * static_cast<double>(below(4) > 0) + 0.0;
    text += " --" + name + " (multiples of " + std::to_string(unit) + ")";
    return entries;
  }

  void choose_structured_family(Index n) {
    const families::FamilyKind& kind = families::all_families()[1 + below(std::ssize(families::all_families()) - 1)];
    set("n", std::to_string(n));
    set("family", std::string(kind.name));
    set("difficulty", std::to_string(1 + below(5)));
    for (const recipe::Option& option : kind.options) {
      const auto [least, most, whole] = option.limits;
      const double near_least = whole ? least + static_cast<double>(below(12)) : std::floor(least) + 0.3;
      rarely(option.name, {fmt::to_string(least), fmt::to_string(std::min(most, near_least)), fmt::to_string(most)}, 5);
    }
    rarely("linear", {""}, 3);
    rarely("refine", {""}, 6);
    rarely("preset", {"degenerate", "badly-scaled", "infeasible"}, 5);
    rarely("shuffle", {""}, 3);
    rarely("weakly-active", {"0.3", "1"}, 4);
    for (const char* decades : {"row-decades", "column-decades", "cost-decades"}) rarely(decades, {"1", "9"});
    rarely("infinity", {"1e8", "1e20"});
    rarely("status", {"infeasible"}, 5);
    if (recipe.status) rarely("margin", {"1e-7", "40"}, 3);
    if (recipe.status) rarely("cause-size", {"1", "2", "7"}, 3);
  }

  void choose_step() {
    rarely("step", {"1", "2", "77", "1e9"}, 3);
    if (recipe.step) rarely("drift", {"0", "0.003", "0.2", "1"}, 2);
  }

  void choose_q(Index n) {
    if (below(3) == 0) {
      set("method", "cholesky");
      rarely("bandwidth", {"0", "1", "10", "40"}, 2);
      rarely("sigma", {"1e-7", "0.03", "250"}, 3);
      rarely("alpha", {"0", "3", "100"});
      return;
    }
    rarely("rotations", {"0", "1", std::to_string(below(4 * n)), std::to_string(below(30 * n))}, 3);
    rarely("pairing", {"independent"}, 5);
    rarely("angle", {"random", "0", "1e-9", "0.785"}, 4);
    if (below(12) == 0) {
      recipe.eigenvalues = numbers("eigenvalues", n, 0);
      return;
    }
    rarely("spectrum", {"geometric", "log-uniform", "clustered", "one-large", "one-small"}, 2);
    rarely("eig-min", {"1e-9", "1e-3", "1"}, 4);
    rarely("eig-max", {"1", "1e3", "1e9"}, 4);
  }

  void choose_controls() {
    rarely("window", {"1", "2", "5", "30"}, 4);
    rarely("a-nnz-per-row", {"0", "1", "2", "9", "1000"}, 4);
    for (const char* share : {"active", "weakly-active"}) rarely(share, {"0", "0.3", "1"}, 5);
    for (const char* amount : {"equalities", "bounds", "zero-eigenvalues"})
      rarely(amount, {"1", "30%", "70%", "100%"}, 6);
    for (const char* amount : {"dependent-equalities", "repeated-equalities", "parallel-rows", "near-parallel",
                               "empty-rows", "linear-variables"}) {
      rarely(amount, {"1", "10%", "30%"});
    }
    for (const char* decades : {"multiplier-decades", "slack-decades", "row-decades", "column-decades"})
      rarely(decades, {"1", "4", "9"});
    for (const char* kind : {"coefficients", "optimum"}) rarely(kind, {"real"}, 6);
    for (const char* on : {"no-exact", "shuffle", "single-point"}) rarely(on, {""});
    rarely("cost-decades", {"-9", "5"});
    rarely("dense-rows", {"1", "3"});
    rarely("slack", {"0", "1e-6", "30"});
    rarely("infinity", {"1e8", "1e20"}, 15);
    rarely("status", {"infeasible", "unbounded"}, 6);
    if (recipe.bounds) rarely("active-bounds", {"0", "1"}, 3);
    if (recipe.bounds) rarely("one-sided", {"0.5", "1"}, 3);
    if (recipe.near_parallel) rarely("near-parallel-angle", {"1e-12", "0.1"}, 3);
    if (recipe.status) rarely("margin", {"1e-7", "40"}, 3);
    if (recipe.status) rarely("cause-size", {"1", "2", "7"}, 3);
  }

  void choose_sides_and_scales() {
    for (const char* scale : {"x-scale", "multiplier-scale"}) rarely(scale, {"1e-12", "1e-3", "40", "1e12"}, 7);
    rarely("bound-kind", {"nonnegative", "simplex", "near-zero"}, 4);
    for (const char* amount : {"fixed-variables", "two-sided-rows", "free-rows"})
      rarely(amount, {"1", "30%", "70%", "100%"}, 6);
    rarely("least-squares", {""}, 6);
  }

  random::Stream stream_;
  std::uint64_t draws_ = 0;
};

}  // namespace qpforge::detail
