#include "qpforge/errors.hpp"
#include "qpforge/problem.hpp"
#include "qpforge/verify.hpp"
#include "support/catch.hpp"

using namespace qpforge;

namespace {

// The problem is to minimise x² + y² subject to x + y ≥ 2. Its matrices are filled by insert(), so they are not
// compressed.
Instance nearest_point() {
  Instance instance;
  Problem& problem = instance.problem;
  problem.Q.resize(2, 2);
  problem.A.resize(1, 2);
  for (const Index j : {0, 1}) {
    problem.Q.insert(j, j) = 2;
    problem.A.insert(0, j) = -1;
  }
  problem.p = Vector::Zero(2);
  problem.b = Vector::Constant(1, -2);
  instance.eigenvalues = Vector::Constant(2, 2);
  instance.solution = {{.objective = 2, .exact = true, .rank = 1}, Vector::Ones(2), Vector::Constant(1, 2)};
  return instance;
}

}  // namespace

TEST_CASE("an instance in memory is verified with no file and no MPI") {
  Instance instance = nearest_point();
  CHECK(verify(instance, Depth::deep).passed());
  instance.solution->lambda[0] = 2.5;
  CHECK(verify(instance).failures() == "stationarity is off by 0.5 (worst at variable 0)");
}

TEST_CASE("parts of the wrong size are an error, not a failed check") {
  Instance instance = nearest_point();
  SECTION("a vector") { instance.solution->x.resize(3); }
  SECTION("a matrix") { instance.problem.A.resize(1, 3); }
  SECTION("no parts") { instance = {}; }
  CHECK_THROWS_AS(verify(instance), InputError);
}

TEST_CASE("a missing file and an unstarted MPI are errors") {
  CHECK_THROWS_AS(verify("no such file.h5"), InputError);
#ifndef QPFORGE_NO_MPI
  CHECK_THROWS_WITH(verify("no such file.h5", MPI_COMM_WORLD), contains_text("MPI_Init"));
#endif
}
