#include "solve/feasibility.hpp"

#include <fmt/format.h>

#include <limits>

#include "solve/compensated_sum.hpp"
#include "solve/dual_method.hpp"
#include "solve/infeasibility_proof.hpp"
#include "support/problem_sides.hpp"

namespace qpforge::detail::solve {
namespace {

/// The magnitudes |x|, each raised by the change that would show in the last digit of p_j, so that a 0 has a size too.
Vector sizes_of(const Problem& problem, const Vector& x) {
  const Vector least = std::numeric_limits<double>::epsilon() * problem.p.cwiseQuotient(Vector(problem.Q.diagonal()));
  return x.cwiseAbs() + least.cwiseAbs();
}

/// The rows as inequalities on a step from a point x, one for each finite side. Their right-hand sides are the slacks
/// at x to full precision, so a contradiction stands out however large x is.
class ShiftedRows {
 public:
  ShiftedRows(const Problem& problem, const Vector& x) : problem_(problem), x_(x) {
    const Vector sizes = sizes_of(problem, x);
    const Vector sizes_up_to_one = sizes.cwiseMin(1.0);
    for (Index i = 0; i < problem.b.size(); ++i) {
      for (const double sign : {1.0, -1.0}) {
        const double side = support::row_sides(problem, i).pressed_by(sign);
        if (std::isinf(side)) continue;
        const auto terms_at = [&](const Vector& at) { return std::abs(side) + problem.A.row(i).cwiseAbs().dot(at); };
        const double rounding =
            std::min(16 * std::numeric_limits<double>::epsilon() * terms_at(sizes), 1e-9 * terms_at(sizes_up_to_one));
        rows_.push_back({i, sign, side, rounding});
      }
    }
  }

  bool are_met_after(const Vector& step) const {
    return std::ranges::all_of(rows_, [&](const Row& row) { return excess(row, step) <= 2 * row.rounding; });
  }

  /// The problem whose optimum is the shortest step that meets the rows and bounds.
  Problem projection() const {
    const Index n = x_.size();
    Problem shifted{.p = Vector::Zero(n), .b = Vector(std::ssize(rows_))};
    shifted.Q = SparseMatrix(Vector(problem_.Q.diagonal()).asDiagonal());
    shifted.A.resize(shifted.b.size(), n);
    for (Index k = 0; k < shifted.b.size(); ++k) {
      const Row& row = rows_[k];
      shifted.b[k] = row.rounding - excess(row, shifted.p);
      shifted.A.startVec(k);
      for (SparseMatrix::InnerIterator entry(problem_.A, row.index); entry; ++entry) {
        shifted.A.insertBack(k, entry.col()) = row.sign * entry.value();
      }
    }
    shifted.A.finalize();
    if (problem_.lb.size() > 0) shifted.lb = problem_.lb - x_;
    if (problem_.ub.size() > 0) shifted.ub = problem_.ub - x_;
    return shifted;
  }

  Vector on_original_rows(const Vector& weights) const {
    Vector ray = Vector::Zero(problem_.b.size());
    for (Index k = 0; k < weights.size(); ++k) ray[rows_[k].index] += rows_[k].sign * weights[k];
    return ray;
  }

 private:
  struct Row {
    Index index;
    double sign;
    double side;
    double rounding;  ///< The violation that the last digits of the row's data can explain.
  };

  double excess(const Row& row, const Vector& step) const {
    CompensatedSum sum(-row.side);
    sum.add_row_product(problem_.A, row.index, x_);
    sum.add_row_product(problem_.A, row.index, step);
    return row.sign * sum.value();
  }

  const Problem& problem_;
  const Vector& x_;
  std::vector<Row> rows_;
};

}  // namespace

std::optional<SolveResult> find_hidden_infeasibility(const Problem& problem, const Vector& x) {
  const ShiftedRows rows(problem, x);
  if (rows.are_met_after(Vector::Zero(x.size()))) return std::nullopt;
  Solution step = run_dual_method(rows.projection(), {}).solution;
  if (step.claims.status == Status::infeasible) {
    step.ray = rows.on_original_rows(step.ray);
    if (auto result = prove_infeasible(problem, std::move(step))) return result;
  } else if (rows.are_met_after(step.x)) {
    const Vector units = problem.Q.diagonal().cwiseSqrt();
    const double relative_step =
        step.x.cwiseProduct(units).stableNorm() / sizes_of(problem, x).cwiseProduct(units).stableNorm();
    if (relative_step <= 1e-3) return std::nullopt;
    throw too_close_to_call(fmt::format(
        "its rows are so nearly dependent that the x which was found must move by {:.1e} of its length to meet them",
        relative_step));
  }
  throw too_close_to_call(
      "it may be infeasible, since the x that was found misses some rows by more than their rounding, but no "
      "certificate proves that");
}

}  // namespace qpforge::detail::solve
