// The paper's closed loop: solve what was generated, and arrive at what was planted.
#include <random>

#include "qpforge/generate.hpp"
#include "qpforge/solve.hpp"
#include "support/catch.hpp"

using namespace qpforge;

namespace {

Recipe random_recipe(std::uint64_t seed) {
  std::mt19937_64 random(seed);
  const auto up_to = [&](Index most) { return 1 + static_cast<Index>(random() % most); };
  const Index n = up_to(90);
  const Index m = up_to(2 * n);
  Recipe recipe{.n = n, .m = m, .rank = up_to(std::min(n, m)), .seed = seed};
  recipe.active = static_cast<double>(up_to(5) - 1) / 4;
  if (seed % 2 == 0) {
    recipe.method = Method::cholesky;
    recipe.bandwidth = up_to(n) - 1;
  } else if (n > 1) {
    recipe.eig_max = std::pow(10.0, static_cast<double>(up_to(8)));
    recipe.spectrum = static_cast<Spectrum>(up_to(6) - 1);
    recipe.pairing = static_cast<Pairing>(up_to(2) - 1);
    recipe.rotations = up_to(4 * n);
  }
  return recipe;
}

double distance(const Vector& a, const Vector& b) {
  REQUIRE((a.size() == b.size() && a.allFinite()));
  return a.size() == 0 ? 0 : (a - b).lpNorm<Eigen::Infinity>();
}

void require_planted_answer(const Recipe& recipe, double tolerance) {
  const Instance instance = generate(recipe);
  const Solution planted = instance.solution.value_or(Solution{});
  const Solution found = solve(instance.problem).solution;
  REQUIRE(found.claims.status == planted.claims.status);
  if (planted.claims.status != Status::optimal) return;
  CHECK(distance(found.x, planted.x) <= tolerance * std::max(1.0, planted.x.lpNorm<Eigen::Infinity>()));
  CHECK(found.claims.objective == Approx(planted.claims.objective).epsilon(tolerance).margin(tolerance));
  if (planted.claims.dual_unique && planted.claims.exact) CHECK(distance(found.lambda, planted.lambda) <= tolerance);
}

}  // namespace

TEST_CASE("the solver recovers the optimum of seeded recipes of both methods") {
  for (std::uint64_t seed = 1; seed <= 600; ++seed) {
    CAPTURE(seed);
    require_planted_answer(random_recipe(seed), 1e-13);
  }
}

TEST_CASE("the solver agrees with every strictly convex preset") {
  const std::string preset =
      GENERATE("ill-conditioned", "degenerate", "near-degenerate", "overdetermined", "dependent-equalities",
               "near-parallel", "single-point", "badly-scaled", "box", "dense-row", "empty-rows", "infeasible");
  for (std::uint64_t seed = 1; seed <= 10; ++seed) {
    CAPTURE(preset, seed);
    require_planted_answer({.n = 12 * seed, .seed = seed, .preset = preset}, 1e-8);
  }
}
