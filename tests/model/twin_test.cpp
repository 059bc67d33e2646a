#include <limits>

#include "model/exact_sums.hpp"
#include "qpforge/qpforge.hpp"
#include "random/stream.hpp"
#include "support/catch.hpp"

namespace qpforge::detail {
namespace {

constexpr double no_side = std::numeric_limits<double>::infinity();

/// A small problem as a user might have it: every kind of row and bound, and a Q that is often singular.
class UsersProblem {
 public:
  explicit UsersProblem(int seed) : stream_(seed, random::Purpose::pairs, 777), has_long_numbers(seed % 2 == 1) {
    const Index n = 1 + below(9);
    const Index m = below(9);
    const SparseMatrix root = matrix(below(n + 2), n);
    Problem& problem = instance.problem;
    problem.Q = SparseMatrix(SparseMatrix(root.transpose()) * root).triangularView<Eigen::Upper>();
    problem.Q = SparseMatrix(problem.Q.selfadjointView<Eigen::Upper>());
    problem.A = matrix(m, n);
    problem.p = Vector::NullaryExpr(n, [&](Index) { return number(); });
    problem.equalities = below(m + 1);
    problem.objective_constant = below(2) == 0 ? 0 : number();
    choose_sides(m, problem.b_lower, problem.b);
    for (Index i = 0; i < problem.equalities; ++i) problem.b[i] = number();
    if (below(3) == 0) problem.b_lower.resize(0);
    choose_sides(n, problem.lb, problem.ub);
    if (below(4) == 0) problem.lb.resize(0);
    if (below(4) == 0) problem.ub.resize(0);
  }

  /// Draws a twin's options. Any answer among them is nowhere near optimal, and the twin must be right even so.
  Recipe options() {
    Recipe recipe{.seed = static_cast<std::uint64_t>(below(100))};
    if (below(2) == 0) {
      recipe.near = Solution{.x = Vector::NullaryExpr(instance.problem.p.size(), [&](Index) { return number(); })};
    } else {
      recipe.preset = std::array{"degenerate", "near-degenerate"}[below(2)];
      if (below(2) == 0) recipe.preset.reset();
      recipe.active = recipe.active_bounds = static_cast<double>(below(3)) / 2;
    }
    if (below(2) == 0) recipe.copies = 1 + below(4);
    if (below(2) == 0) recipe.step = below(2) == 0 ? below(9) : 1'000'000'000;
    recipe.drift = std::array{0.01, 0.3, 1.0}[below(3)];
    recipe.round = below(3) == 0;
    return recipe;
  }

 private:
  Index below(Index limit) { return stream_.below(draws_++, limit); }
  double number() { return static_cast<double>(below(41) - 20) * (has_long_numbers ? 0.37 : 0.25); }

  SparseMatrix matrix(Index rows, Index columns) {
    SparseMatrix entries(rows, columns);
    for (Index k = 0; k < rows * columns; ++k) {
      if (below(3) == 0) entries.insert(k / columns, k % columns) = number();
    }
    return entries;
  }
  void choose_sides(Index count, Vector& lower, Vector& upper) {
    lower.resize(count);
    upper.resize(count);
    for (Index k = 0; k < count; ++k) {
      const double side = number();
      lower[k] = std::array{side, side, -no_side, -1e20}[below(4)];
      upper[k] = std::array{side, side + 0.5, side + 30, no_side, no_side, 1e20}[below(6)];
    }
  }

  random::Stream stream_;
  std::uint64_t draws_ = 0;

 public:
  bool has_long_numbers;
  Instance instance;
};

/// Tells which sides each variable and then each row of a copy has, and whether they are equal.
std::string kinds_in(const Problem& problem, Index copy, Index n, Index m) {
  std::string kinds;
  const auto add = [&](double lower, double upper) {
    kinds += lower == upper ? '=' : "FULR"[(std::isfinite(lower) ? 2 : 0) + (std::isfinite(upper) ? 1 : 0)];
  };
  const auto entry = [](const Vector& vector, Index k, double absent) {
    return vector.size() > 0 ? vector[k] : absent;
  };
  for (Index j = copy * n; j < (copy + 1) * n; ++j) add(entry(problem.lb, j, -no_side), entry(problem.ub, j, no_side));
  for (Index i = copy * m; i < (copy + 1) * m; ++i)
    add(i < problem.equalities ? problem.b[i] : entry(problem.b_lower, i, -no_side), problem.b[i]);
  return kinds;
}

TEST_CASE("a twin keeps Q, A and the kinds of constraint, and what it claims is true") {
  for (int seed = 0; seed < 600; ++seed) {
    CAPTURE(seed);
    UsersProblem user(seed);
    const Problem& original = user.instance.problem;
    const Recipe options = user.options();
    const Instance twin = qpforge::plant(user.instance, options).instance;
    const Claims& claims = twin.solution->claims;
    // A singular product that was rounded need not be semidefinite, and then plant must say so.
    const bool is_warned = std::ranges::any_of(twin.warnings, [](const std::string& warning) {
      return warning.find("not proven optimal") != std::string::npos;
    });
    CHECK((!is_warned || (user.has_long_numbers && !*options.round)));
    CHECK_THAT(
        verify(twin, Depth::deep).failures(),
        Equals(is_warned ? "convexity is undecided (Q is semidefinite only up to its rounding, and may not be convex)"
                         : ""));
    CHECK(claims.exact != claims.objective_error_bound.has_value());
    if (*options.round || (!user.has_long_numbers && !options.preset)) CHECK(claims.exact);
    if (claims.exact) CHECK(sums_are_exact_in_any_order(twin));

    const Index n = original.p.size();
    const Index m = original.b.size();
    const Index copies = options.copies.value_or(1);
    const double change = *options.round && user.has_long_numbers ? 1e-4 : 0;
    for (Index copy = 0; copy < copies; ++copy) {
      CHECK(kinds_in(twin.problem, copy, n, m) == kinds_in(original, 0, n, m));
      const SparseMatrix Q = twin.problem.Q.block(copy * n, copy * n, n, n);
      CHECK((Q - original.Q).norm() <= change * original.Q.norm());
      if (m == 0) continue;
      const SparseMatrix A = twin.problem.A.block(copy * m, copy * n, m, n);
      CHECK((A - original.A).norm() <= change * original.A.norm());
    }
    const Index links = twin.problem.b.size() - copies * m;
    CHECK(links == (copies > 1 ? std::min<Index>(3, n) : 0));
    CHECK((twin.solution->lambda.tail(links).array() > 0).all());
    CHECK(twin.problem.A.nonZeros() == copies * (original.A.nonZeros() + links));

    Recipe planned = options;
    planned.problem = user.instance;
    CHECK(plan(planned).nnz_a == static_cast<double>(twin.problem.A.nonZeros()));
  }
}

TEST_CASE("next to the true optimum, with or without its multipliers, the data hardly move") {
  const std::string family =
      GENERATE("control", "pde", "obstacle", "shape", "portfolio", "lasso", "network", "transport", "svm", "energy");
  CAPTURE(family);
  const Instance original = generate({.n = 200, .family = family});
  CHECK(qpforge::plant(original, {.near = *original.solution}).instance.solution->claims.exact);
  for (const Solution& answer : {*original.solution, Solution{.x = original.solution->x}}) {
    const Twin twin = qpforge::plant(original, {.near = answer});
    CHECK(twin.moved.p_relative < (answer.lambda.size() > 0 ? 1e-9 : 1e-5));
    CHECK(twin.moved.sides_relative < 1e-5);
    CHECK(std::abs(twin.moved.p - (twin.instance.problem.p - original.problem.p).cwiseAbs().maxCoeff()) < 1e-12);
  }
}

TEST_CASE("each copy has an optimum of its own nearby, and the linking rows bind") {
  const Instance original = generate({.n = 12, .bounds = Amount{.share = 0.5}, .optimum = Values::real});
  Instance twin = qpforge::plant(original, {.near = *original.solution, .round = true, .copies = 4}).instance;
  const Vector& x = twin.solution->x;
  CHECK((solve(twin.problem).solution.x - x).norm() < 1e-9);
  for (Index copy = 1; copy < 4; ++copy) {
    const double distance = (x.segment(12 * copy, 12) - x.head(12)).cwiseAbs().maxCoeff();
    CHECK((0 < distance && distance < 0.1));
  }
  twin.problem.b.tail(3).setConstant(no_side);
  CHECK((solve(twin.problem).solution.x - x).norm() > 0.01);
}

TEST_CASE("the last copy of 10^12 variables is exact and stationary") {
  const Instance original = generate({.n = 20, .method = Method::cholesky, .bounds = Amount{.share = 0.5}});
  const Index copies = 50'000'000'000;
  Generator generator({.step = 3, .problem = original, .round = true, .copies = copies});
  REQUIRE(generator.n() == 1'000'000'000'000);
  CHECK(generator.claims().exact);
  const VariableRows last = generator.variables({generator.n() - 20, generator.n()});
  const ConstraintRows rows = generator.constraints({(copies - 1) * 10, copies * 10});
  const SparseMatrix Q = last.Q.rightCols(20);
  const SparseMatrix A = rows.A.rightCols(20);
  // Only the linking rows' multipliers are missing from this.
  const Vector rest = Q * last.x + last.p + A.transpose() * rows.lambda + last.z;
  CHECK(((rest.array() == 0).count() == 17 && (rest.array() < 0).count() == 3));
  CHECK(((rows.b - A * last.x).array() * rows.lambda.array() == 0).all());
}

}  // namespace
}  // namespace qpforge::detail
