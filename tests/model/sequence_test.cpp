#include "families/family_list.hpp"
#include "model/exact_sums.hpp"
#include "model/sized_family.hpp"
#include "qpforge/qpforge.hpp"
#include "support/catch.hpp"

namespace qpforge::detail {
namespace {

Instance step_of(Recipe recipe, Index step, double drift) {
  recipe.step = step;
  recipe.drift = drift;
  return generate(recipe);
}

/// The constraints that join or leave the active set, as a share of it.
double share_changed(const Instance& before, const Instance& after) {
  double active = 0;
  double changed = 0;
  const auto compare = [&](const Vector& one, const Vector& other, Index first) {
    for (Index k = first; k < one.size(); ++k) {
      active += one[k] != 0 ? 1 : 0;
      changed += (one[k] != 0) != (other[k] != 0) ? 1 : 0;
    }
  };
  compare(before.solution->lambda, after.solution->lambda, before.problem.equalities);
  compare(before.solution->z, after.solution->z, 0);
  return changed / active;
}

/// A recipe for each family, and then one for copies of a twin.
std::vector<Recipe> recipes_of_sequences() {
  std::vector<Recipe> recipes{{.n = 3000, .bounds = Amount{.share = 0.5}}};
  for (const families::FamilyKind& kind : std::span(families::all_families()).subspan(1))
    recipes.push_back({.n = 3000, .family = std::string(kind.name), .difficulty = 2});
  const Instance original = generate({.n = 60, .method = Method::cholesky, .bounds = Amount{.share = 0.5}});
  recipes.push_back({.problem = original, .near = *original.solution, .round = true, .copies = 50});
  return recipes;
}

TEST_CASE("a step keeps Q and A, and changes the active set by about the drift") {
  const double drift = GENERATE(0.01, 0.04);
  const Index first = GENERATE(0, 999'999'000);
  constexpr Index steps = 10;
  for (const Recipe& recipe : recipes_of_sequences()) {
    CAPTURE(recipe.family.value_or("none"), recipe.copies.value_or(0), drift, first);
    const Instance start = generate(recipe);
    Instance last = step_of(recipe, first, drift);
    double changed = 0;
    for (Index step = first + 1; step <= first + steps; ++step) {
      Instance next = step_of(recipe, step, drift);
      CHECK((next.problem.Q - start.problem.Q).norm() == 0);
      CHECK((start.problem.A.rows() == 0 || (next.problem.A - start.problem.A).norm() == 0));
      CHECK(next.solution->x != last.solution->x);
      // The costs of transport and svm are fixed.
      CHECK((next.problem.p != last.problem.p || next.problem.b != last.problem.b ||
             next.problem.b_lower != last.problem.b_lower));
      changed += share_changed(last, next) / steps;
      last = std::move(next);
    }
    CHECK(changed > drift / 2);
    CHECK(changed < drift * 2);
    CHECK(last.solution->claims.exact);
    CHECK(sums_are_exact_in_any_order(last));
  }
}

TEST_CASE("small steps add up, and no drift moves nothing") {
  for (const Recipe& recipe : recipes_of_sequences()) {
    CAPTURE(recipe.family.value_or("none"), recipe.copies.value_or(0));
    const Instance start = generate(recipe);
    const auto distance = [&](Index step, double drift) {
      return (step_of(recipe, step, drift).solution->x - start.solution->x).norm();
    };
    CHECK(2 * distance(1, 0.002) < distance(20, 0.002));
    CHECK(distance(20, 0) == 0);
    CHECK(distance(0, 0.5) == 0);
  }
}

TEST_CASE("the families whose steps take more digits stay exact") {
  for (const char* family : {"control", "shape", "transport", "energy"}) {
    for (Index difficulty = 1; difficulty <= 5; ++difficulty) {
      CAPTURE(family, difficulty);
      const Recipe recipe{.n = 100'000'000'000, .family = family, .difficulty = difficulty, .step = 1};
      CHECK(sized_family(recipe).family->guarantees().claims.exact);
    }
  }
}

TEST_CASE("a step of a linear program keeps A and moves the optimum") {
  for (const char* family : {"control", "lasso", "network", "transport", "svm", "energy"}) {
    CAPTURE(family);
    const Recipe recipe{.n = 3000, .family = family, .linear = true};
    const Instance start = generate(recipe);
    const Instance next = step_of(recipe, 1, 0.01);
    CHECK((next.problem.A - start.problem.A).norm() == 0);
    CHECK(next.solution->x != start.solution->x);
  }
}

TEST_CASE("a drift beyond the constraints that are there to change draws a warning") {
  const Recipe recipe{.n = 3000, .family = "portfolio"};
  CHECK(step_of(recipe, 1, 0.05).warnings.empty());
  CHECK_THAT(step_of(recipe, 1, 0.5).warnings.at(0), Matches("--drift 0.5 is out of reach.*"));
}

}  // namespace
}  // namespace qpforge::detail
