#include "qpforge/qpforge.hpp"
#include "support/catch.hpp"

using namespace qpforge;

TEST_CASE("every instance of the suite is exact, and has its listed size") {
  for (const SuiteInstance& instance : suite()) {
    INFO(instance.name);
    const Generator generator({.instance = instance.name});
    CHECK(generator.claims().exact);
    CHECK(generator.claims().status == instance.status);
    CHECK((generator.n() == instance.n && generator.m() == instance.m));
  }
}

TEST_CASE("the library lists a tier, and recognises its instances") {
  const SuiteInstance first = suite("tiny").front();
  const Instance instance = generate({.instance = first.name});
  CHECK(instance.problem.Q.nonZeros() + instance.problem.A.nonZeros() == first.nonzeros);
  CHECK(verify(instance).instance == first.name);
  CHECK_THROWS_AS(suite("vast"), InputError);
}
