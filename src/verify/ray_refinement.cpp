#include "verify/ray_refinement.hpp"

#include <Eigen/QR>
#include <algorithm>
#include <array>
#include <limits>
#include <optional>

#include "verify/residual.hpp"

namespace qpforge::detail::verify {
namespace {

/// As a share of a condition's own terms.
constexpr double last_digits = 4 * std::numeric_limits<double>::epsilon();
/// Below this a product's rounding error underflows.
constexpr double least_term = 0x1p-960;
/// Rows times columns times the lesser of the two, which is about two seconds.
constexpr double most_dense_work = 2e9;

/// How conditions come to be held at zero. Of two nearly parallel inequalities only one may need it, and holding both
/// leaves no ray, so a gradual try takes the worst first.
enum class Pace { at_once, gradual };

/// One try, in which entries below a share of the largest are taken for noise.
class RefinedRay {
 public:
  RefinedRay(const RaySupport& support, double noise, Pace pace)
      : support_(support), noise_(noise), pace_(pace), ray_(support.ray), held_(support.conditions.size()) {
    double largest = 0;
    for (const double entry : ray_) largest = std::max(largest, std::abs(entry));
    for (double& entry : ray_) {
      entry = std::abs(entry) > noise * largest ? std::scalbn(entry, -std::ilogb(largest)) : 0;
    }
    drop_forbidden_signs();
  }

  bool is_proof() {
    Total slope;
    for (std::size_t i = 0; i < ray_.size(); ++i) slope.add_product(ray_[i], support_.sides[i].pressed_by(ray_[i]));
    const double budget = measure_conditions();
    Residual leftover;
    leftover_conditions_.clear();
    for (std::size_t j = 0; j < held_.size(); ++j) {
      const auto [value, size, error] = values_[j];
      if (size == 0) continue;
      const double side = support_.conditions[j].sides.pressed_by(-value);
      // A side that is absent, or stands in for infinity, cannot take up a residual.
      if (held_[j] || !(-value * side <= budget) || (pace_ == Pace::at_once && std::abs(value) < noise_ * size)) {
        leftover.add(std::abs(value), size, {});
        leftover_conditions_.push_back(j);
      } else {
        slope.add_product(-value, side);
        slope.add(2 * std::abs(error * side));
      }
    }
    const double gain = -slope.value();
    return in_range_ && gain > least_term && leftover.own_share.value <= last_digits &&
           least_reach * std::max(leftover.absolute.value, leftover.own_share.value * slope.size()) <= gain;
  }

  /// Holds conditions that is_proof() found wanting.
  void hold_more() {
    std::erase_if(leftover_conditions_, [&](std::size_t j) { return held_[j] || !std::isfinite(values_[j].value); });
    std::ranges::stable_sort(leftover_conditions_, std::greater(),
                             [&](std::size_t j) { return std::abs(values_[j].value) / values_[j].size; });
    std::vector<bool> moved(ray_.size());
    for (const std::size_t j : leftover_conditions_) {
      const auto& [entries, sides] = support_.conditions[j];
      const bool may_wait = pace_ == Pace::gradual && (std::isfinite(sides.lower) || std::isfinite(sides.upper));
      if (may_wait && std::ranges::any_of(entries, [&](const auto& entry) { return moved[entry.unknown]; })) continue;
      held_[j] = true;
      for (const auto& [i, value] : entries) moved[i] = ray_[i] != 0;
    }
  }

  /// Changes each entry by the least share of itself that makes the held conditions zero. Empty if that takes `work`
  /// too high, and otherwise whether anything changed.
  std::optional<bool> project(double& work) {
    std::vector<Index> columns(ray_.size());
    std::vector<std::size_t> rows;
    Index unknowns = 0;
    for (std::size_t i = 0; i < ray_.size(); ++i) columns[i] = ray_[i] == 0 ? -1 : unknowns++;
    for (std::size_t j = 0; j < held_.size(); ++j) {
      if (held_[j] && values_[j].size > 0) rows.push_back(j);
    }
    const Index count = std::ssize(rows);
    if (count == 0 || !in_range_) return false;
    work += static_cast<double>(count * unknowns * std::min(count, unknowns));
    if (work > most_dense_work) return std::nullopt;

    Eigen::MatrixXd terms = Eigen::MatrixXd::Zero(count, unknowns);
    Eigen::VectorXd residuals(count);
    for (Index k = 0; k < count; ++k) {
      const Value& found = values_[rows[k]];
      residuals[k] = found.value / found.size;
      for (const auto& [i, value] : support_.conditions[rows[k]].entries) {
        if (ray_[i] != 0) terms(k, columns[i]) = value * ray_[i] / found.size;
      }
    }
    Eigen::CompleteOrthogonalDecomposition<Eigen::MatrixXd> factors;
    const Eigen::VectorXd shares = factors.setThreshold(1e-13).compute(terms).solve(residuals);

    const std::vector<double> before = ray_;
    for (std::size_t i = 0; i < ray_.size(); ++i) {
      if (ray_[i] == 0) continue;
      const double share = shares[columns[i]];
      ray_[i] = std::abs(1 - share) > 1e-9 ? ray_[i] - share * ray_[i] : 0;
    }
    drop_forbidden_signs();
    return ray_ != before;
  }

 private:
  struct Value {
    double value = 0;
    double size = 0;
    double error = 0;  ///< What rounding took from the exact value.
  };

  void drop_forbidden_signs() {
    for (std::size_t i = 0; i < ray_.size(); ++i) {
      if (std::isinf(support_.sides[i].pressed_by(ray_[i]))) ray_[i] = 0;
    }
  }

  /// Returns the sum of the terms that lower the slope.
  double measure_conditions() {
    double budget = 0;
    for (std::size_t i = 0; i < ray_.size(); ++i) {
      budget += std::max(-ray_[i] * support_.sides[i].pressed_by(ray_[i]), 0.0);
    }
    values_.clear();
    in_range_ = true;
    for (const Condition& condition : support_.conditions) {
      Total sum;
      for (const auto& [i, value] : condition.entries) {
        sum.add_product(value, ray_[i]);
        in_range_ &= ray_[i] == 0 || std::abs(value * ray_[i]) > least_term;
      }
      Value& found = values_.emplace_back(Value{sum.value(), sum.size()});
      in_range_ &= std::isfinite(found.value);
      sum.add(-found.value);
      found.error = sum.value();
      budget += std::max(found.value * condition.sides.pressed_by(-found.value), 0.0);
    }
    return budget;
  }

  const RaySupport& support_;
  double noise_;
  Pace pace_;
  std::vector<double> ray_;
  std::vector<bool> held_;  ///< The conditions that must be zero. The others press on a side.
  std::vector<Value> values_;
  std::vector<std::size_t> leftover_conditions_;
  bool in_range_ = true;  ///< No term overflows or underflows.
};

constexpr std::array noise_levels{1e-3, 1e-6, 1e-9, 0.0};

Refinement refine_at_once(const RaySupport& support) {
  for (const double noise : noise_levels) {
    RefinedRay ray(support, noise, Pace::at_once);
    for (int round = 0; round < 12; ++round) {
      if (ray.is_proof()) return Refinement::proven;
      ray.hold_more();
      double work = 0;
      const std::optional<bool> changed = ray.project(work);
      if (!changed) return Refinement::unaffordable;
      if (!*changed) break;
    }
  }
  return Refinement::failed;
}

/// Its many rounds share one allowance of work.
bool is_proven_gradually(const RaySupport& support) {
  double work = 0;
  for (const double noise : noise_levels) {
    RefinedRay ray(support, noise, Pace::gradual);
    for (int round = 0; round < 50; ++round) {
      if (ray.is_proof()) return true;
      ray.hold_more();
      if (!ray.project(work).value_or(false)) break;
    }
  }
  return false;
}

}  // namespace

Refinement refine_ray(const RaySupport& support) {
  if (RefinedRay(support, 0, Pace::at_once).is_proof()) return Refinement::proven;
  if (const Refinement found = refine_at_once(support); found != Refinement::failed) return found;
  if (is_proven_gradually(support)) return Refinement::proven;
  return support.whole ? Refinement::failed : Refinement::unaffordable;
}

}  // namespace qpforge::detail::verify
