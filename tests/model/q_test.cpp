#include <Eigen/Core>
#include <cstring>

#include "model/jacobi/dense_engine.hpp"
#include "model/jacobi/lane_engine.hpp"
#include "model/jacobi/neighbour_lanes.hpp"
#include "model/jacobi/single_lanes.hpp"
#include "model/objective/banded_product.hpp"
#include "support/catch.hpp"

namespace qpforge::detail {
namespace {

/// Asks in uneven blocks, and checks each block's count and order.
Eigen::MatrixXd dense_of(model::SymmetricRows& matrix, Index size) {
  Eigen::MatrixXd dense = Eigen::MatrixXd::Zero(size, size);
  model::SparseRows block;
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

/// The paper's step: Q ← P Q Pᵀ.
void rotate(Eigen::MatrixXd& q, Index i, Index j, double cos, double sin) {
  for (int side = 0; side < 2; ++side) {
    for (Index k = 0; k < q.rows(); ++k) {
      double& first = side == 0 ? q(i, k) : q(k, i);
      double& second = side == 0 ? q(j, k) : q(k, j);
      std::tie(first, second) = std::pair(cos * first + sin * second, cos * second - sin * first);
    }
  }
}

Eigen::MatrixXd start_of(Index size) {
  return Eigen::Map<const Eigen::VectorXd>(rising_diagonal(support::ids_of({0, size})).data(), size).asDiagonal();
}

Eigen::MatrixXd one_by_one(const model::Rotations& rotations) {
  const model::RotationPlan& plan = rotations.plan();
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
      rotate(q, i, j, cos, sin);
      ++made;
    }
  }
  REQUIRE(made == plan.rotations);
  return q;
}

bool same_bits(const model::SparseRows& a, const model::SparseRows& b) {
  return a.starts == b.starts && a.columns == b.columns &&
         std::memcmp(a.values.data(), b.values.data(), 8 * a.values.size()) == 0;
}

TEST_CASE("every engine gives the Q of the rotations made one by one") {
  const int seed = GENERATE(range(0, 120));
  const random::Stream choose(seed, random::Purpose::pairs, 999);
  const Index size = 2 + choose.below(0, seed % 2 == 0 ? 12 : 150);
  model::RotationPlan plan{size, choose.below(1, (seed % 5 == 0 ? 12 : 3) * size), std::nullopt,
                           static_cast<std::uint64_t>(seed)};
  if (seed % 3 == 0) plan.window = 1 + choose.below(2, seed % 2 == 0 ? 3 : size);
  const Pairing pairing = seed % 4 == 1 ? Pairing::independent : Pairing::sweeps;
  const std::optional<Angle> angles[] = {std::nullopt, Angle{.radians = -2.5}, Angle{.random = true}};
  const auto rotations =
      std::make_shared<const model::Rotations>(plan, pairing, angles[choose.below(3, 3)], rising_diagonal);
  CAPTURE(seed, size, plan.rotations);

  const Eigen::MatrixXd expected = one_by_one(*rotations);
  const auto check = [&](model::SymmetricRows&& engine) {
    const Eigen::MatrixXd q = dense_of(engine, size);
    CHECK((q - expected).cwiseAbs().maxCoeff() < 1e-13);
    CHECK((q == q.transpose()));
    CHECK(static_cast<double>((q.array() != 0).rowwise().count().maxCoeff()) <= rotations->pairs().longest_row());
  };
  check(model::MergingEngine(rotations));
  check(model::DenseEngine(*rotations));
  const Index sweeps = rotations->pairs().sweeps();
  if (sweeps > 0 && sweeps <= 4) check(model::LaneEngine<model::SingleLanes>(rotations));
}

TEST_CASE("independent pairs in sweeps give the Q of the order in which they were drawn") {
  const model::RotationPlan plan{60, 150, GENERATE(std::optional<Index>(), std::optional<Index>(4)), 9};
  Eigen::MatrixXd expected = start_of(plan.size);
  for (Index k = 0; k < plan.rotations; ++k) {
    const auto [i, j] = model::draw_independent_pair(plan, random::Stream(plan.seed, random::Purpose::pairs), k);
    rotate(expected, std::min(i, j), std::max(i, j), 0.8, 0.6);
  }
  model::MergingEngine engine(
      std::make_shared<const model::Rotations>(plan, Pairing::independent, std::nullopt, rising_diagonal));
  CHECK((dense_of(engine, plan.size) - expected).cwiseAbs().maxCoeff() < 1e-13);
}

TEST_CASE("the lanes give the bits of the general path on every instruction set") {
  const Index size = GENERATE(Index{3001}, Index{65537}, Index{1'000'000'000'000});
  const double sweeps = GENERATE(0.5, 1.0, 2.0, 2.3, 3.0, 4.0, 4.5, 5.0);
  const auto window = GENERATE(std::optional<Index>(), std::optional<Index>(900));
  const model::RotationPlan plan{size, static_cast<Index>(sweeps * static_cast<double>(size - size % 2) / 2), window,
                                 4};
  const auto rotations =
      std::make_shared<const model::Rotations>(plan, Pairing::sweeps, Angle{.random = true}, rising_diagonal);
  const Range rows{size - 151, size};
  const support::InstructionSet widest = support::instruction_set();
  model::SparseRows expected, found;
  support::use_instruction_set(support::InstructionSet::baseline);
  model::MergingEngine(rotations).fill(rows, expected);
  for (const support::InstructionSet set :
       {support::InstructionSet::baseline, support::InstructionSet::avx2, support::InstructionSet::avx512}) {
    if (!support::use_instruction_set(set)) continue;
    model::LaneEngine<model::SingleLanes>(rotations).fill(rows, found);
    CHECK(same_bits(found, expected));
    if (!model::ends_with_neighbours(plan)) continue;
    model::LaneEngine<model::NeighbourLanes> neighbours(rotations);
    neighbours.fill(rows, found);
    CHECK(same_bits(found, expected));
    CHECK(neighbours.count(rows) == expected.entries());
  }
  support::use_instruction_set(widest);
}

TEST_CASE("a sweep pairs indices evenly") {
  const Index size = 1 << 20;
  const support::IdList ids = support::ids_of({0, size});
  support::IdList partners(size);
  model::pairs_by_sweeps({size, size / 2, std::nullopt, 1})->partners(0, ids, partners.data());
  Eigen::ArrayXXd counts = Eigen::ArrayXXd::Zero(8, 8);
  for (const Index i : ids) ++counts(i * 8 / size, partners[i] * 8 / size);
  CHECK((counts * 64 / size - 1).abs().maxCoeff() < 0.05);
}

TEST_CASE("inverse Cholesky gives RᵀR") {
  const Index size = GENERATE(1, 2, 9, 130, 400);
  const Index bandwidth = std::min<Index>(size - 1, GENERATE(0, 1, 4, 10, 23, 24, 31, 32, 70, 129));
  const bool on_grid = GENERATE(false, true);
  const model::BandedFactor factor{size,     bandwidth, 0.7, 6, on_grid ? std::optional(0x1p-16) : std::nullopt,
                                   size / 4, 3};
  Eigen::MatrixXd r = Eigen::MatrixXd::Zero(size, size);
  std::vector<double> row(bandwidth + model::BandedFactor::copy_width);
  for (Index i = 0; i < size; ++i) {
    factor.fill({i, i + 1}, row.data(), 0);
    for (Index j = i; j < std::min(size, i + bandwidth + 1); ++j) r(i, j) = row[j - i];
  }
  model::BandedProduct product(factor);
  const Eigen::MatrixXd q = dense_of(product, size);
  CHECK((q - r.transpose().lazyProduct(r)).cwiseAbs().maxCoeff() <= (on_grid ? 0 : 1e-12));
  CHECK((q == q.transpose()));
  CHECK((r.diagonal().array() == 0).count() == factor.zero_rows);

  // Rows that reach the ends take the general path, and those of dense_of() mostly the narrow one.
  model::SparseRows whole;
  product.fill({0, size}, whole);
  Index different = 0;
  for (Index i = 0; i < size; ++i) {
    for (Index e = whole.starts[i]; e < whole.starts[i + 1]; ++e) {
      different += std::bit_cast<Index>(whole.values[e]) != std::bit_cast<Index>(q(i, whole.columns[e])) ? 1 : 0;
    }
  }
  CHECK(different == 0);
}

}  // namespace
}  // namespace qpforge::detail
