#include "qpforge/write.hpp"
#include "support/catch.hpp"

#include "generate/scratch_folder.hpp"
#include "qpforge/errors.hpp"
#include "qpforge/verify.hpp"
#include "store/reader.hpp"

using namespace qpforge;
using namespace qpforge::detail;

namespace {

// Minimise x₀² + x₁² − 3x₀ subject to x₀ ≤ 1. Its matrices are left uncompressed.
Instance two_variables() {
  Instance instance;
  Problem& problem = instance.problem;
  problem.Q.resize(2, 2);
  problem.Q.insert(0, 0) = 2;
  problem.Q.insert(1, 1) = 2;
  problem.A.resize(1, 2);
  problem.A.insert(0, 0) = 1;
  problem.p = Eigen::Vector2d(-3, 0);
  problem.b = Vector::Ones(1);
  instance.solution = {.claims = {.objective = -2}, .x = Eigen::Vector2d(1, 0), .lambda = Vector::Ones(1)};
  return instance;
}

}  // namespace

TEST_CASE("an instance in memory is written so that it verifies") {
  const ScratchFolder folder;
  write(two_variables(), folder / "a.h5");
  CHECK(verify(folder / "a.h5").failures().empty());
  CHECK(store::read_all(store::Reader(folder / "a.h5"), store::Dataset::q_data) == std::vector<double>{2, 2});
  CHECK_THROWS_AS(write(two_variables(), folder / "a.h5"), InputError);
  CHECK_NOTHROW(write(two_variables(), folder / "a.h5", {.force = true}));
}

TEST_CASE("sizes that disagree are refused, and leave no file") {
  const ScratchFolder folder;
  Instance instance = two_variables();
  SECTION("a long b") { instance.problem.b = Vector::Ones(2); }
  SECTION("a wide A") { instance.problem.A.resize(1, 3); }
  SECTION("a short bound") { instance.problem.lb = Vector::Ones(1); }
  CHECK_THROWS_AS(write(instance, folder / "a.h5"), InputError);
  CHECK(std::filesystem::is_empty(folder / ""));
}

TEST_CASE("a solution is written alone") {
  const ScratchFolder folder;
  write(*two_variables().solution, folder / "x.h5");
  const store::Reader reader(folder / "x.h5", store::FileKind::solution);
  CHECK(store::read_all(reader, store::Dataset::x) == std::vector<double>{1, 0});
  CHECK(reader.description().claims->objective == -2);
}
