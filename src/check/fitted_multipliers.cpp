// A primal-dual interior point method finds the multipliers y of the nearly tight constraints C. In relative units,
// they solve
//
//     minimise ½‖gradient + Cᵀy‖² + slacksᵀy   subject to   y ≥ 0, except on equalities.
#include "check/fitted_multipliers.hpp"

#include <Eigen/SparseCholesky>

#include <algorithm>
#include <vector>

#include "families/twin/original.hpp"
#include "qpforge/problem.hpp"
#include "verify/elimination_order.hpp"

namespace qpforge::detail::check {
namespace {

/// Factorises a symmetric matrix with a diagonal that changes. It does not pivot, so the matrix must be definite or
/// quasi-definite.
class SparseLdlt {
 public:
  explicit SparseLdlt(verify::EliminationOrder order) : order_(std::move(order)) {
    factor_.analyzePattern(order_.upper);
  }

  /// Factorises the matrix with this diagonal. Returns false if a pivot is 0, and then solve() must not be called.
  bool factorise(const std::vector<double>& diagonal) {
    for (Index k = 0; k < order_.upper.cols(); ++k) order_.upper.coeffRef(k, k) = diagonal[order_.rows.indices()[k]];
    factor_.factorize(order_.upper);
    return factor_.info() == Eigen::Success;
  }

  Vector solve(const Vector& right_side) const {
    const Eigen::VectorXd permuted = order_.rows.inverse() * right_side;
    const Eigen::VectorXd solved = factor_.solve(permuted);
    return order_.rows * solved;
  }

 private:
  verify::EliminationOrder order_;
  Eigen::SimplicialLDLT<verify::EliminationOrder::Matrix, Eigen::Upper, Eigen::NaturalOrdering<Index>> factor_;
};

/// A row or bound that is tight at x, or nearly so, with its multiplier in the fit.
struct NearlyTight {
  Index constraint;
  double unit;  ///< The scale of the multiplier, which is unit · y. It is negative at a lower side.
  double slack;
  bool is_equality;
  double y = 0;
  double dual = 0;  ///< The dual variable of the constraint y ≥ 0.
};

/// The interior point method for the least-squares problem at the top of this file.
class InteriorPointFit {
 public:
  InteriorPointFit(const families::Original& original, const families::Doubles& x, const families::Units& units)
      : n_(original.n), gradient_(original.gradient(x)) {
    for (Index j = 0; j < n_; ++j) gradient_[j] /= units.multiplier[j];
    for (Index k = 0; k < original.constraints(); ++k) {
      const auto [lower, upper] = original.sides(k);
      const double value = original.value(k, x);
      const double slack = lower == upper ? 0 : std::max(0.0, std::min(upper - value, value - lower)) / units.slack[k];
      if (slack > 0.01) continue;
      const double unit = (upper - value < value - lower ? 1 : -1) * units.multiplier[k];
      original.for_each_term(k, [&](Index j, double coefficient) {
        entries_.emplace_back(j, n_ + std::ssize(tight_), coefficient * unit / units.multiplier[j]);
      });
      tight_.push_back({k, unit, slack, lower == upper});
    }
  }

  /// Sets up the fit whose residuals are minus the feasible x of least norm. It has no gradient, and its slacks are
  /// those at x = 0, of either sign.
  explicit InteriorPointFit(const families::Original& original) : n_(original.n), gradient_(n_) {
    for (Index k = 0; k < original.constraints(); ++k) {
      double length = 0;
      original.for_each_term(k, [&](Index, double coefficient) { length = std::hypot(length, coefficient); });
      const support::Sides sides = original.sides(k);
      for (const double unit : {1 / length, -1 / length}) {
        const double slack = unit * sides.pressed_by(unit);
        if (!(slack < 1e9) || length == 0 || (sides.is_equality() && unit < 0)) continue;
        original.for_each_term(k, [&](Index j, double coefficient) {
          entries_.emplace_back(j, n_ + std::ssize(tight_), coefficient * unit);
        });
        tight_.push_back({k, unit, slack, sides.is_equality()});
      }
    }
  }

  /// Runs the method. Returns false if one factorisation would take more than `most_work`.
  bool solve(double most_work) {
    verify::EliminationOrder order(n_ + std::ssize(tight_), entries_, most_work);
    if (order.work > most_work) return false;
    SparseLdlt factor(std::move(order));
    // Several starts are tried. From one far below the true multipliers the steps are tiny. From one far above,
    // multipliers that are not unique stay needlessly large.
    std::vector<NearlyTight> best;
    double least_misfit = families::no_limit;
    for (const double start : {1.0, 1e3, 1e6}) {
      for (NearlyTight& one : tight_) one.y = one.dual = one.is_equality ? 0 : start;
      for (int iteration = 0; iteration < 150 && take_step(factor); ++iteration) {
      }
      if (const double found = misfit(); found < least_misfit / 10) {
        least_misfit = found;
        best = tight_;
      }
      if (least_misfit < 1e-6) break;
    }
    if (best.empty()) entries_.clear();
    tight_ = std::move(best);
    return true;
  }

  const std::vector<NearlyTight>& tight() const { return tight_; }

  /// The dual residual gradient + Cᵀy, in relative units.
  families::Doubles residuals() const {
    families::Doubles sums = gradient_;
    for (const verify::EliminationOrder::Entry& entry : entries_)
      sums[entry.row()] += entry.value() * tight_[entry.col() - n_].y;
    return sums;
  }

 private:
  /// How far p or a side would have to move for the multipliers to be exact.
  double misfit() const {
    double largest = 0;
    for (const double residual : residuals()) largest = std::max(largest, std::abs(residual));
    for (const NearlyTight& one : tight_) largest = std::max(largest, std::min(one.slack, one.y));
    return largest;
  }

  /// Takes one interior point step. Returns false once there is no more to gain.
  bool take_step(SparseLdlt& factor) {
    constexpr double regularisation = 1e-14;
    constexpr double least_target = 1e-20;
    const Index count = std::ssize(tight_);
    double products = 0;
    for (const NearlyTight& one : tight_) products += one.is_equality ? 0 : one.y * one.dual;
    const double target = std::max(0.2 * products / static_cast<double>(std::max<Index>(count, 1)), least_target);

    const families::Doubles residual = residuals();
    families::Doubles diagonal(n_ + count, 1.0);
    Vector slope = Vector::Zero(n_ + count);
    for (const verify::EliminationOrder::Entry& entry : entries_)
      slope[entry.col()] += entry.value() * residual[entry.row()];
    for (Index k = 0; k < count; ++k) {
      const NearlyTight& one = tight_[k];
      diagonal[n_ + k] = -regularisation - (one.is_equality ? 0 : one.dual / one.y);
      slope[n_ + k] += one.is_equality ? one.slack : one.slack - target / one.y;
    }
    if (!factor.factorise(diagonal)) return false;
    const Vector step = factor.solve(slope);
    if (!step.allFinite()) return false;

    const auto dual_step = [&](Index k) {
      return (target - tight_[k].dual * step[n_ + k]) / tight_[k].y - tight_[k].dual;
    };
    double shrinkage = 1;
    for (Index k = 0; k < count; ++k) {
      if (!tight_[k].is_equality)
        shrinkage = std::max({shrinkage, -1.01 * step[n_ + k] / tight_[k].y, -1.01 * dual_step(k) / tight_[k].dual});
    }
    double largest_change = 0;
    for (Index k = 0; k < count; ++k) {
      if (!tight_[k].is_equality) tight_[k].dual += dual_step(k) / shrinkage;
      tight_[k].y += step[n_ + k] / shrinkage;
      largest_change = std::max(largest_change, std::abs(step[n_ + k]));
    }
    return largest_change > 1e-11 && (products == 0 || target > least_target);
  }

  Index n_;
  families::Doubles gradient_;
  std::vector<NearlyTight> tight_;
  std::vector<verify::EliminationOrder::Entry> entries_;  ///< Cᵀ, as the upper right block of [I Cᵀ; C -D].
};

// Minimises the objective along minus the fit's residuals, within the constraints. The fit leaves the nearly tight
// constraints a little noise along that direction, so each gets that much room.
Vector descend(const families::Original& original, const families::Doubles& x, const families::Units& units,
               families::Doubles direction) {
  const families::Doubles gradient = original.gradient(x);
  double slope = 0;
  double curvature = 0;
  for (Index j = 0; j < original.n; ++j) direction[j] /= -units.multiplier[j];
  for (Index j = 0; j < original.n; ++j) {
    slope += direction[j] * gradient[j];
    curvature += direction[j] * families::row_times(original.problem.Q, j, direction.data());
  }
  const double longest =
      1e6 * units.typical_x / std::abs(std::ranges::max(direction, {}, [](double d) { return std::abs(d); }));
  double step = slope < 0 ? std::min(longest, -slope / std::abs(curvature)) : 0;
  for (Index k = 0; k < original.constraints(); ++k) {
    const double rate = original.value(k, direction);
    if (rate == 0) continue;
    const double room = (original.sides(k).pressed_by(rate) - original.value(k, x)) * (rate > 0 ? 1 : -1);
    step = std::min(step, (std::max(room, 0.0) + 1e-11 * units.slack[k]) / std::abs(rate));
  }
  Vector better(original.n);
  for (Index j = 0; j < original.n; ++j) {
    better[j] = original.sides(j).projection_of(x[j] + step * direction[j]);
  }
  return better;
}

}  // namespace

std::optional<MultiplierFit> fit_multipliers(const Problem& problem, const Vector& x, double most_work) {
  const families::Original original(problem);
  const families::Doubles point(x.data(), x.data() + x.size());
  const families::Units units(original, point);
  InteriorPointFit fit(original, point, units);
  if (!fit.solve(most_work)) return std::nullopt;
  Vector lambda = Vector::Zero(original.m);
  for (const NearlyTight& one : fit.tight()) {
    if (one.constraint >= original.n) lambda[one.constraint - original.n] = one.unit * one.y;
  }
  return MultiplierFit{lambda, descend(original, point, units, fit.residuals())};
}

std::optional<Vector> shortest_feasible_point(const Problem& problem, double most_work) {
  const families::Original original(problem);
  InteriorPointFit fit(original);
  if (!fit.solve(most_work)) return std::nullopt;
  const families::Doubles negated = fit.residuals();
  Vector x(original.n);
  for (Index j = 0; j < original.n; ++j) x[j] = original.sides(j).projection_of(-negated[j]);
  return x;
}

}  // namespace qpforge::detail::check
