#include <Eigen/Core>
#include <cstring>

#include "families/random/cholesky/banded_product.hpp"
#include "families/random/jacobi/dense_engine.hpp"
#include "families/random/jacobi/lane_engine.hpp"
#include "families/random/jacobi/neighbour_lanes.hpp"
#include "families/random/jacobi/single_lanes.hpp"
#include "families/random/jacobi/window_engine.hpp"
#include "families/random/paper_steps.hpp"
#include "qpforge/generate.hpp"
#include "support/catch.hpp"

namespace qpforge::detail {
namespace {

/// Assembles the matrix from uneven blocks of rows, and checks each block's count and order of columns.
Eigen::MatrixXd dense_of(families::SymmetricRows& matrix, Index size) {
  Eigen::MatrixXd dense = Eigen::MatrixXd::Zero(size, size);
  families::SparseRows block;
  for (Index first = 0, step = 1; first < size; first += step, step = 3 * step + 1) {
    const Range rows{first, std::min(first + step, size)};
    matrix.fill(rows, block);
    REQUIRE(matrix.count(rows) == block.entries());
    bool ascending = true;
    for (Index k = 0; k < rows.size(); ++k) {
      for (Index e = block.starts[k]; e < block.starts[k + 1]; ++e) {
        ascending &= e == block.starts[k] || block.columns[e - 1] < block.columns[e];
        dense(first + k, block.columns[e]) = block.values[e];
      }
    }
    REQUIRE(ascending);
  }
  return dense;
}

support::Numbers rising_diagonal(support::Ids ids) {
  return support::map_ids(ids, [](Index i) { return 1 + static_cast<double>(i % 1009) / 101; });
}

Eigen::MatrixXd start_of(Index size) {
  return Eigen::Map<const Eigen::VectorXd>(rising_diagonal(support::ids_of({0, size})).data(), size).asDiagonal();
}

Eigen::MatrixXd one_by_one(const families::Rotations& rotations) {
  const families::RotationPlan& plan = rotations.plan();
  Eigen::MatrixXd q = start_of(plan.size);
  Index made = 0;
  for (Index sweep = 0; sweep < rotations.pairs().sweeps(); ++sweep) {
    for (Index i = 0; i < plan.size; ++i) {
      Index j = 0;
      double cos = 0;
      double sin = 0;
      rotations.pairs().partners(sweep, {&i, 1}, &j);
      if (j <= i) continue;
      if (j - i > plan.window.value_or(plan.size)) FAIL("a pair leaves the window");
      rotations.entries(sweep, {&i, 1}, &j, &cos, &sin);
      families::paper::givens_rotation(q, i, j, cos, sin);
      ++made;
    }
  }
  REQUIRE(made == plan.rotations);
  return q;
}

bool same_bits(const families::SparseRows& a, const families::SparseRows& b) {
  return a.starts == b.starts && a.columns == b.columns &&
         std::memcmp(a.values.data(), b.values.data(), 8 * a.values.size()) == 0;
}

TEST_CASE("every engine gives the Q of the rotations made one by one") {
  const int seed = GENERATE(range(0, 120));
  const random::Stream choose(seed, random::Purpose::pairs, 999);
  const Index size = 2 + choose.below(0, seed % 2 == 0 ? 12 : 150);
  families::RotationPlan plan{size, choose.below(1, (seed % 5 == 0 ? 12 : 3) * size), std::nullopt,
                              static_cast<std::uint64_t>(seed)};
  if (seed % 3 == 0) plan.window = 1 + choose.below(2, seed % 2 == 0 ? 3 : size);
  const Pairing pairing = seed % 4 == 1 ? Pairing::independent : Pairing::sweeps;
  const std::optional<Angle> angles[] = {std::nullopt, Angle{.radians = -2.5}, Angle{.random = true}};
  const auto rotations =
      std::make_shared<const families::Rotations>(plan, pairing, angles[choose.below(3, 3)], rising_diagonal);
  CAPTURE(seed, size, plan.rotations);

  const Eigen::MatrixXd expected = one_by_one(*rotations);
  const auto check = [&](families::SymmetricRows&& engine) {
    const Eigen::MatrixXd q = dense_of(engine, size);
    CHECK((q - expected).cwiseAbs().maxCoeff() < 1e-13);
    CHECK((q == q.transpose()));
    CHECK(static_cast<double>((q.array() != 0).rowwise().count().maxCoeff()) <= rotations->pairs().longest_row());
  };
  check(families::MergingEngine(rotations));
  check(families::WindowEngine(rotations));
  check(families::DenseEngine(*rotations));
  const Index sweeps = rotations->pairs().sweeps();
  if (sweeps > 0 && sweeps <= 4) check(families::LaneEngine<families::SingleLanes>(rotations));
}

TEST_CASE("independent pairs in sweeps give the Q of the order in which they were drawn") {
  const families::RotationPlan plan{60, 150, GENERATE(std::optional<Index>(), std::optional<Index>(4)), 9};
  Eigen::MatrixXd expected = start_of(plan.size);
  for (Index k = 0; k < plan.rotations; ++k) {
    const auto [i, j] = families::draw_independent_pair(plan, random::Stream(plan.seed, random::Purpose::pairs), k);
    families::paper::givens_rotation(expected, std::min(i, j), std::max(i, j), 0.8, 0.6);
  }
  families::MergingEngine engine(
      std::make_shared<const families::Rotations>(plan, Pairing::independent, std::nullopt, rising_diagonal));
  CHECK((dense_of(engine, plan.size) - expected).cwiseAbs().maxCoeff() < 1e-13);
}

TEST_CASE("the lanes give the bits of the general path on every instruction set") {
  const Index size = GENERATE(Index{3001}, Index{65537}, Index{1'000'000'000'000});
  const double sweeps = GENERATE(0.5, 1.0, 2.0, 2.3, 3.0, 4.0, 4.5, 5.0);
  const auto window = GENERATE(std::optional<Index>(), std::optional<Index>(900));
  const families::RotationPlan plan{size, static_cast<Index>(sweeps * static_cast<double>(size - size % 2) / 2), window,
                                    4};
  const auto rotations =
      std::make_shared<const families::Rotations>(plan, Pairing::sweeps, Angle{.random = true}, rising_diagonal);
  const Range rows{size - 151, size};
  const support::InstructionSet widest = support::instruction_set();
  families::SparseRows expected, found;
  support::use_instruction_set(support::InstructionSet::baseline);
  families::MergingEngine(rotations).fill(rows, expected);
  for (const support::InstructionSet set :
       {support::InstructionSet::baseline, support::InstructionSet::avx2, support::InstructionSet::avx512}) {
    if (!support::use_instruction_set(set)) continue;
    families::LaneEngine<families::SingleLanes>(rotations).fill(rows, found);
    CHECK(same_bits(found, expected));
    if (!families::ends_with_neighbours(plan)) continue;
    families::LaneEngine<families::NeighbourLanes> neighbours(rotations);
    neighbours.fill(rows, found);
    CHECK(same_bits(found, expected));
    CHECK(neighbours.count(rows) == expected.entries());
  }
  support::use_instruction_set(widest);
}

TEST_CASE("the window's tables give the bits of the general path on every instruction set") {
  const Index size = GENERATE(Index{701}, Index{1'000'000'000'000});
  const double sweeps = GENERATE(0.5, 3.0, 4.3);
  const Index window = GENERATE(1, 2, 32, 100);
  const families::RotationPlan plan{size, static_cast<Index>(sweeps * static_cast<double>(size) / 2), window, 4};
  const auto rotations =
      std::make_shared<const families::Rotations>(plan, Pairing::sweeps, Angle{.random = true}, rising_diagonal);
  const support::InstructionSet widest = support::instruction_set();
  families::WindowEngine engine(rotations);
  families::SparseRows expected, found;
  for (const Range rows : {Range{0, 151}, Range{size / 2, size / 2 + 101}, Range{size - 120, size}}) {
    families::MergingEngine(rotations).fill(rows, expected);
    for (const support::InstructionSet set :
         {support::InstructionSet::baseline, support::InstructionSet::avx2, support::InstructionSet::avx512}) {
      if (!support::use_instruction_set(set)) continue;
      engine.fill(rows, found);
      CHECK(same_bits(found, expected));
      CHECK(engine.count(rows) == expected.entries());
    }
  }
  support::use_instruction_set(widest);
}

TEST_CASE("a sweep pairs indices evenly") {
  const Index size = 1 << 20;
  const support::IdList ids = support::ids_of({0, size});
  support::IdList partners(size);
  families::pairs_by_sweeps({size, size / 2, std::nullopt, 1})->partners(0, ids, partners.data());
  Eigen::ArrayXXd counts = Eigen::ArrayXXd::Zero(8, 8);
  for (const Index i : ids) ++counts(i * 8 / size, partners[i] * 8 / size);
  CHECK((counts * 64 / size - 1).abs().maxCoeff() < 0.05);
}

TEST_CASE("inverse Cholesky gives RᵀR") {
  const Index size = GENERATE(1, 2, 9, 130, 400);
  const Index bandwidth = std::min<Index>(size - 1, GENERATE(0, 1, 4, 10, 23, 24, 31, 32, 70, 129));
  const bool on_grid = GENERATE(false, true);
  const families::BandedFactor factor{size,     bandwidth, 0.7, 6, on_grid ? std::optional(0x1p-16) : std::nullopt,
                                      size / 4, 3};
  Eigen::MatrixXd r = Eigen::MatrixXd::Zero(size, size);
  std::vector<double> row(bandwidth + families::BandedFactor::copy_width);
  for (Index i = 0; i < size; ++i) {
    factor.fill({i, i + 1}, row.data(), 0);
    for (Index j = i; j < std::min(size, i + bandwidth + 1); ++j) r(i, j) = row[j - i];
  }
  families::BandedProduct product(factor);
  const Eigen::MatrixXd q = dense_of(product, size);
  CHECK((q - families::paper::inverse_cholesky(r)).cwiseAbs().maxCoeff() <= (on_grid ? 0 : 1e-12));
  CHECK((q == q.transpose()));
  CHECK((r.diagonal().array() == 0).count() == factor.zero_rows);

  // Rows that reach the ends take the general path, and those of dense_of() mostly the narrow one.
  families::SparseRows whole;
  product.fill({0, size}, whole);
  Index different = 0;
  for (Index i = 0; i < size; ++i) {
    for (Index e = whole.starts[i]; e < whole.starts[i + 1]; ++e) {
      different += std::bit_cast<Index>(whole.values[e]) != std::bit_cast<Index>(q(i, whole.columns[e])) ? 1 : 0;
    }
  }
  CHECK(different == 0);
}

TEST_CASE("A is the paper's: an identity, random ones, and combinations of those rows") {
  const Index rank = GENERATE(2, 10, 25);
  const Eigen::MatrixXd a = generate({.n = 30, .m = 40, .rank = rank}).problem.A;
  const Eigen::MatrixXd random = a.topRightCorner(rank, 30 - rank);
  CHECK((random.array() * (random.array() - 1) == 0).all());
  CHECK((random.rowwise().sum().array() == 4).all());
  CHECK((a == families::paper::constraint_matrix(random, a.bottomLeftCorner(40 - rank, rank))));
}

}  // namespace
}  // namespace qpforge::detail
