#include "families/family_list.hpp"
#include "model/exact_sums.hpp"
#include "model/sized_family.hpp"
#include "qpforge/errors.hpp"
#include "qpforge/generate.hpp"
#include "qpforge/verify.hpp"
#include "support/catch.hpp"

namespace qpforge::detail {
namespace {

constexpr std::array linear_families{"control", "lasso", "network", "transport", "svm", "energy"};

template <class Property>
void for_each_family_and_difficulty(Index n, Property property) {
  for (const families::FamilyKind& kind : std::span(families::all_families()).subspan(1)) {
    for (Index difficulty = 1; difficulty <= 5; ++difficulty) {
      CAPTURE(kind.name, difficulty, n);
      Recipe recipe{.n = n, .family = std::string(kind.name), .difficulty = difficulty};
      property(recipe);
      if (std::ranges::count(linear_families, kind.name) == 0) continue;
      INFO("--linear");
      recipe.linear = true;
      property(recipe);
    }
  }
}

TEST_CASE("every family is exact at every difficulty, and its forecast is its size") {
  for_each_family_and_difficulty(GENERATE(1, 10, 47, 1000, 23'000), [](const Recipe& recipe) {
    const Instance instance = generate(recipe);
    CHECK(instance.solution->claims.exact);
    CHECK(sums_are_exact_in_any_order(instance));
    if (recipe.n <= 1000) CHECK_THAT(verify(instance).failures(), Equals(""));
    const assembly::Forecast size = sized_family(recipe).size;
    CHECK(size.nnz_q == static_cast<double>(instance.problem.Q.nonZeros()));
    CHECK(size.nnz_a == static_cast<double>(instance.problem.A.nonZeros()));
    CHECK(instance.blocks.variables.back().range().end == size.n);
    CHECK(instance.solution->x.cwiseAbs().maxCoeff() <= sized_family(recipe).family->largest_x());
  });
}

TEST_CASE("every family comes within 10% of n from 1,000 on") {
  for (Index n = 1000; n < 100'000; n += n / 11) {
    for_each_family_and_difficulty(n, [n](Recipe recipe) {
      CHECK(std::abs(sized_family(recipe).size.n - n) <= n / 10);
      if (recipe.family != "pde") return;
      recipe.family_options["dimensions"] = 3;
      CHECK(std::abs(sized_family(recipe).size.n - n) <= n / 10);
    });
  }
}

TEST_CASE("the last rows of every family hold at n = 10^11") {
  const Index n = 100'000'000'000;
  for_each_family_and_difficulty(n, [&](const Recipe& recipe) {
    Generator generator(recipe);
    CHECK(generator.claims().exact);
    CHECK(std::abs(generator.n() - n) < n / 1000);
    const auto x_at = [&](Index j) { return generator.variables({j, j + 1}).x[0]; };

    const Index j = generator.n() / 7 * 6;
    const VariableRows variable = generator.variables({j, j + 1});
    for (SparseMatrix::InnerIterator entry(variable.Q, 0); entry; ++entry)
      CHECK(generator.variables({entry.col(), entry.col() + 1}).Q.coeff(0, j) == entry.value());

    for (const Block& block : generator.blocks().rows) {
      if (block.range().size() < 1000) continue;  // A dense row takes n steps.
      const Range rows{block.range().end - 5, block.range().end};
      const ConstraintRows found = generator.constraints(rows);
      for (Index k = 0; k < rows.size(); ++k) {
        double value = 0;
        for (SparseMatrix::InnerIterator entry(found.A, k); entry; ++entry) value += entry.value() * x_at(entry.col());
        const bool is_equality = rows.begin < generator.equalities();
        CHECK((is_equality || found.lambda[k] > 0 ? value == found.b[k] : value <= found.b[k]));
        if (found.b_lower.size() > 0)
          CHECK((found.lambda[k] < 0 ? value == found.b_lower[k] : value >= found.b_lower[k]));
      }
    }
  });
}

TEST_CASE("a linear program has no Q, and each claim of a unique optimum is proven") {
  const std::string family = GENERATE(from_range(linear_families));
  for (const Index n : {10, 47, 600}) {
    for (Index difficulty = 1; difficulty <= 5; ++difficulty) {
      const Recipe recipe{.n = n,
                          .seed = difficulty + n,
                          .family = family,
                          .difficulty = difficulty,
                          .step = difficulty % 2 * 7,
                          .drift = 0.03,
                          .linear = true};
      CAPTURE(family, n, difficulty);
      const Instance instance = generate(recipe);
      const Verification found = verify(instance, Depth::deep);
      const bool is_unique = family == "control" || family == "network" || family == "svm";
      CHECK(instance.problem.Q.nonZeros() == 0);
      CHECK(instance.solution->claims.primal_unique == is_unique);
      CHECK(std::ranges::count(found.checks, "primal uniqueness", &Check::name) == (is_unique ? 1 : 0));
      CHECK_THAT(found.failures(), Equals(""));
      CHECK(sums_are_exact_in_any_order(instance));
    }
  }
}

TEST_CASE("a refined instance is exact at any size and step") {
  for_each_family_and_difficulty(GENERATE(10, 30'000, 100'000'000'000), [](Recipe recipe) {
    if (recipe.family == "portfolio" || recipe.family == "lasso" || recipe.family == "svm") return;
    recipe.refine = true;
    if (recipe.n > 30'000 && *recipe.difficulty < 5) return;
    recipe.step = *recipe.difficulty % 2;
    CHECK(sized_family(recipe).family->guarantees().claims.exact);
    if (recipe.n > 30'000) return;
    const Instance instance = generate(recipe);
    CHECK(sums_are_exact_in_any_order(instance));
    CHECK_THAT(verify(instance).failures(), Equals(""));
  });
}

TEST_CASE("the shares of a family's constant and objective add up") {
  const Recipe recipe{.n = 900, .family = "control", .family_options = {{"arc-length", 12}}};
  const Instance whole = generate(recipe);
  Generator generator(recipe);
  const VariableRows first = generator.variables({0, 333});
  const VariableRows second = generator.variables({333, generator.n()});
  const double constant = whole.problem.objective_constant;
  REQUIRE(constant > 1);
  CHECK(std::abs(first.objective_constant + second.objective_constant - constant) < 1e-14 * constant);
  CHECK(std::abs(first.objective + second.objective - whole.solution->claims.objective) < 1e-14 * constant);
}

TEST_CASE("a caller's family options are checked like the command's") {
  const auto with = [](const std::string& name, double value) {
    return generate({.n = 50, .family = "shape", .family_options = {{name, value}}});
  };
  CHECK_THROWS_WITH(with("order", 2.5), Matches(".*--order is '2.5'.*whole number.*"));
  CHECK_THROWS_WITH(with("ordre", 2), Matches(".*no option 'ordre'.*order.*"));
  CHECK_THROWS_WITH(with("seed", 2), Matches("--seed is a field of Recipe.*"));
  CHECK_THROWS_AS(with("horizon", 2), InputError);
}

}  // namespace
}  // namespace qpforge::detail
