#include <bit>
#include <cstdlib>
#include <cstring>

#include "assembly/planted_problem.hpp"
#include "families/family_list.hpp"
#include "model/exact_sums.hpp"
#include "model/random_recipe.hpp"
#include "model/sized_family.hpp"
#include "qpforge/errors.hpp"
#include "qpforge/generate.hpp"
#include "qpforge/verify.hpp"
#include "recipe/recipe_reader.hpp"
#include "recipe/recipe_text.hpp"
#include "support/catch.hpp"

namespace qpforge::detail {
namespace {

/// QPFORGE_TEST_RECIPES asks for a longer search.
int recipe_count() {
  const char* asked = std::getenv("QPFORGE_TEST_RECIPES");
  return asked == nullptr ? 1200 : std::stoi(asked);
}

template <class Property>
void for_sound_recipes(int count, Index largest_n, Property property) {
  int sound = 0;
  for (int seed = 0; seed < count; ++seed) {
    const RandomRecipe drawn(seed, largest_n);
    INFO(drawn.text);
    try {
      sized_family(drawn.recipe);
    } catch (const InputError& error) {
      CHECK_THAT(error.what(), Matches(".*(--[a-z]|-[nm] ).*"));
      continue;
    }
    ++sound;
    property(drawn.recipe);
  }
  CHECK(sound > count / 2);
}

/// A part is empty only where the instance lacks the vector.
bool is_part(const Vector& part, const Vector& whole, Range range) {
  if (whole.size() == 0 || range.empty()) return part.size() == 0;
  return part.size() == range.size() && std::memcmp(part.data(), whole.data() + range.begin, 8 * part.size()) == 0;
}

bool are_rows(const SparseMatrix& part, const SparseMatrix& whole, Range rows) {
  if (part.rows() != rows.size() || part.cols() != whole.cols()) return false;
  const auto* const starts = whole.outerIndexPtr() + rows.begin;
  const auto same_bits = [](double a, double b) { return std::bit_cast<Index>(a) == std::bit_cast<Index>(b); };
  return std::equal(starts, starts + rows.size() + 1, part.outerIndexPtr(),
                    [&](Index in_whole, Index in_part) { return in_whole - *starts == in_part; }) &&
         std::equal(part.innerIndexPtr(), part.innerIndexPtr() + part.nonZeros(), whole.innerIndexPtr() + *starts) &&
         std::equal(part.valuePtr(), part.valuePtr() + part.nonZeros(), whole.valuePtr() + *starts, same_bits);
}

bool warns_of_indefinite_q(const Recipe& recipe) {
  const Generator generator(recipe);
  return std::ranges::any_of(generator.warnings(),
                             [](const std::string& warning) { return warning.ends_with(" indefinite"); });
}

TEST_CASE("every claim holds, whatever the mix of options") {
  for_sound_recipes(recipe_count(), 60, [](const Recipe& recipe) {
    const Instance instance = generate(recipe);
    const Problem& problem = instance.problem;
    const Solution& answer = *instance.solution;
    for (const Depth depth : {Depth::standard, Depth::deep}) {
      Verification found = verify(instance, depth);
      if (!answer.claims.zero_eigenvalues && warns_of_indefinite_q(recipe)) {
        std::erase_if(found.checks, [](const Check& check) { return check.name == "convexity"; });
      }
      CHECK_THAT(found.failures(), Equals(""));
    }
    Index entries = 0;
    bool has_minus_zero = false;
    for (const Vector* vector : {&problem.p, &problem.b, &problem.b_lower, &problem.lb, &problem.ub,
                                 &instance.eigenvalues, &answer.x, &answer.lambda, &answer.z, &answer.ray}) {
      entries += vector->size();
      for (const double value : *vector) has_minus_zero |= value == 0 && std::signbit(value);
    }
    CHECK_FALSE(has_minus_zero);
    if (answer.claims.exact && (recipe.family || answer.claims.status == Status::optimal))
      CHECK(sums_are_exact_in_any_order(instance));
    CHECK(sized_family(recipe).size.vector_entries == static_cast<double>(entries));
  });
}

TEST_CASE("any range of rows, on any instruction set, has the bits of the whole") {
  const support::InstructionSet widest = support::instruction_set();
  for_sound_recipes(recipe_count() / 6, 400, [&, turn = 0](const Recipe& recipe) mutable {
    const Instance whole = generate(recipe);
    support::use_instruction_set(++turn % 2 == 0 ? support::InstructionSet::baseline : support::InstructionSet::avx2);
    Generator generator(recipe);
    const Range variables{generator.n() / 3, generator.n() - generator.n() / 5};
    const Range rows{generator.m() / 3, generator.m()};
    const VariableRows of_q = generator.variables(variables);
    const ConstraintRows of_a = generator.constraints(rows);
    support::use_instruction_set(widest);
    const Problem& problem = whole.problem;
    const Solution& answer = *whole.solution;
    const bool ray_is_of_rows = answer.claims.status == Status::infeasible;
    CHECK(are_rows(of_q.Q, problem.Q, variables));
    CHECK(is_part(of_q.p, problem.p, variables));
    CHECK(is_part(of_q.lb, problem.lb, variables));
    CHECK(is_part(of_q.ub, problem.ub, variables));
    CHECK(is_part(of_q.eigenvalues, whole.eigenvalues, variables));
    CHECK(is_part(of_q.x, answer.x, variables));
    CHECK(is_part(of_q.z, answer.z, variables));
    CHECK(is_part(of_q.ray, ray_is_of_rows ? Vector() : answer.ray, variables));
    CHECK(are_rows(of_a.A, problem.A, rows));
    CHECK(is_part(of_a.b, problem.b, rows));
    CHECK(is_part(of_a.b_lower, problem.b_lower, rows));
    CHECK(is_part(of_a.lambda, answer.lambda, rows));
    CHECK(is_part(of_a.ray, ray_is_of_rows ? answer.ray : Vector(), rows));
  });
}

TEST_CASE("a stored recipe gives itself again") {
  for_sound_recipes(recipe_count(), 60, [](const Recipe& recipe) {
    const std::string stored = assembly::PlantedProblem(sized_family(recipe)).facts().recipe;
    const std::string config = recipe::config_text(
        stored, [&](std::string_view name) { return *(recipe.*recipe::option_named(name).vector()); });
    const Recipe again =
        recipe::read_recipe(families::recipe_options(), {}, text::parse_config(config, "config"), "config");
    CHECK(assembly::PlantedProblem(sized_family(again)).facts().recipe == stored);
  });
}

TEST_CASE("rows of an instance with 10^12 variables agree with their mirror images") {
  const Index n = 1'000'000'000'000;
  const Recipe recipe =
      GENERATE_COPY(Recipe{.n = n}, Recipe{.n = n, .window = 50}, Recipe{.n = n, .method = Method::cholesky},
                    Recipe{.n = n, .preset = "singular"}, Recipe{.n = n, .preset = "badly-scaled"});
  Generator generator(recipe);
  const Index first = n / 7 * 6;
  const SparseMatrix rows = generator.variables({first, first + 8}).Q;
  REQUIRE(rows.nonZeros() > 8);
  for (Index k = 0; k < rows.rows(); ++k) {
    for (SparseMatrix::InnerIterator entry(rows, k); entry; ++entry) {
      CHECK(generator.variables({entry.col(), entry.col() + 1}).Q.coeff(0, first + k) == entry.value());
    }
  }

  const ConstraintRows constraints = generator.constraints({generator.m() - 40, generator.m()});
  for (Index k = 0; k < constraints.A.rows(); ++k) {
    double product = 0;
    for (SparseMatrix::InnerIterator entry(constraints.A, k); entry; ++entry) {
      CHECK(entry.col() > Index{1} << 32);
      product += entry.value() * generator.variables({entry.col(), entry.col() + 1}).x[0];
    }
    CHECK((constraints.lambda[k] > 0 ? product == constraints.b[k] : product < constraints.b[k]));
  }
}

TEST_CASE("an instance with 10^12 variables has rows and bounds of every kind") {
  const Index n = 1'000'000'000'000;
  Generator generator({.n = n,
                       .bound_kind = BoundKind::simplex,
                       .fixed_variables = Amount{.share = 0.2},
                       .two_sided_rows = Amount{.share = 0.5},
                       .free_rows = Amount{.share = 0.2},
                       .least_squares = true});
  const VariableRows variables = generator.variables({n - 200, n});
  CHECK((variables.lb.array() == 0).all());
  CHECK((variables.ub.array() == 0).any());
  CHECK(variables.x.maxCoeff() == 0x1p-38);  // 4e11 entries of 2^-39 or twice that add up to 1.
  CHECK(variables.objective_constant > 0);

  const ConstraintRows rows = generator.constraints({n / 3, n / 3 + 200});
  CHECK(rows.b.array().isInf().any());
  CHECK(rows.lambda.minCoeff() < 0);
  CHECK((rows.lambda.array() >= 0 || rows.b_lower.array().isFinite()).all());
}

}  // namespace
}  // namespace qpforge::detail
