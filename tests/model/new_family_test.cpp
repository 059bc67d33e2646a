// What the author of a new family meets: the example of docs/development.md, and the check of its formulas.
#include "families/structured/parameters.hpp"
#include "library/in_memory_rows.hpp"
#include "model/exact_sums.hpp"
#include "qpforge/verify.hpp"
#include "support/catch.hpp"

namespace qpforge::detail::families {

/// tests/CMakeLists.txt compiles its definition from the page.
FamilyKind chain_family();

namespace {

library::AllocateMatrix allocator_of(SparseMatrix& matrix) {
  return [&matrix](Index rows, Index columns, Index entries) {
    matrix.resize(rows, columns);
    matrix.resizeNonZeros(entries);
    return library::MatrixArrays{matrix.valuePtr(), matrix.innerIndexPtr(), matrix.outerIndexPtr()};
  };
}

/// generate() knows only the families of the list.
Instance generate_unlisted(const FamilyKind& kind, const Recipe& recipe) {
  library::InMemoryRows source(assembly::SizedFamily({recipe, kind, nullptr}), [] {});
  Instance instance;
  VariableRows variables;
  ConstraintRows rows;
  source.fill_variables({0, source.size().n}, allocator_of(instance.problem.Q), variables);
  source.fill_constraints({0, source.size().m}, allocator_of(instance.problem.A), rows);
  instance.problem.p = variables.p;
  instance.problem.b = rows.b;
  instance.solution = Solution{source.facts().claims, variables.x, rows.lambda};
  instance.solution->claims.objective = variables.objective;
  return instance;
}

TEST_CASE("the family that the docs show gives exact instances, whose claims hold") {
  const Index difficulty = GENERATE(1, 3, 5);
  const bool shuffle = GENERATE(false, true);
  const Instance instance =
      generate_unlisted(chain_family(), {.n = 200, .shuffle = shuffle, .family = "chain", .difficulty = difficulty});
  CHECK(instance.problem.A.rows() == 199);
  CHECK(instance.solution->lambda.maxCoeff() == 1);
  CHECK(instance.solution->claims.exact);
  CHECK(sums_are_exact_in_any_order(instance));
  CHECK_THAT(verify(instance, Depth::deep).failures(), Equals(""));
}

template <class Own>
struct AllButZ : Formulas<Own> {
  using Base = Formulas<Own>;
  using Base::x, Base::bounds, Base::q_row, Base::a_row, Base::sides, Base::lambda, Base::a_transposed_lambda;
};
struct OwnZ : AllButZ<OwnZ> {
  static double z(Index, double) { return 1; }
};
struct BatchZ : AllButZ<BatchZ> {
  support::Numbers z_at(support::Ids, const support::Numbers& x) const override { return x; }
};
struct DefaultZ : AllButZ<DefaultZ> {
  using Formulas::z;
};
struct MisspeltZ : AllButZ<MisspeltZ> {
  static double zz(Index, double) { return 1; }
};
struct MisspeltBatchZ : AllButZ<MisspeltBatchZ> {
  static support::Numbers z_of(support::Ids, const support::Numbers& x) { return x; }
};

template <class Own>
constexpr bool compiles_as_family = requires {
  structured<Own>("name", "summary", {});
};

TEST_CASE("a family with a misspelt formula does not compile") {
  STATIC_REQUIRE(compiles_as_family<OwnZ>);
  STATIC_REQUIRE(compiles_as_family<BatchZ>);
  STATIC_REQUIRE(compiles_as_family<DefaultZ>);
  STATIC_REQUIRE_FALSE(compiles_as_family<MisspeltZ>);
  STATIC_REQUIRE_FALSE(compiles_as_family<MisspeltBatchZ>);
}

}  // namespace
}  // namespace qpforge::detail::families
