#include "verify/ray_refinement.hpp"

#include <algorithm>
#include <array>
#include <optional>

#include "verify/ray_equations.hpp"
#include "verify/residual.hpp"

namespace qpforge::detail::verify {
namespace {

/// A residual at rounding level, relative to its condition's own terms.
constexpr double last_digits = 32 * unit_roundoff;
/// The rounding error of a product below this size underflows.
constexpr double least_term = 0x1p-960;
/// The limit on the multiplications in all projections of one Strategy, which take some ten seconds.
constexpr double most_projection_work = 2e10;

/// Whether violated conditions are held at zero all at once, or the worst first. Of two nearly parallel inequalities
/// only one may need holding, and holding both leaves no ray.
enum class Strategy { at_once, gradual };

/// One attempt to refine a ray. Entries of at most `noise` times the largest are first set to 0.
class RefinedRay {
 public:
  RefinedRay(const RaySupport& support, double noise, Strategy strategy)
      : support_(support),
        noise_(noise),
        strategy_(strategy),
        ray_(support.ray),
        tails_(ray_.size()),
        held_(support.conditions.size()) {
    double largest = 0;
    for (const double entry : ray_) largest = std::max(largest, std::abs(entry));
    for (double& entry : ray_) {
      entry = std::abs(entry) > noise * largest ? std::scalbn(entry, -std::ilogb(largest)) : 0;
    }
    drop_forbidden_signs();
  }

  /// Sorts the conditions into those that press on a side and those that must be zero, and tries the proof.
  Refinement judge() {
    const double budget = measure_conditions();
    Total slope;
    for (std::size_t i = 0; i < ray_.size(); ++i) {
      for (const double part : {ray_[i], tails_[i]}) slope.add_product(part, support_.sides[i].pressed_by(ray_[i]));
    }
    // How much the slope can change if each entry of the ray changes by its own size.
    double sensitivity = slope.size();
    double most_change = 0.5;  // A relative change of the ray up to this size keeps every sign.
    double residual = 0;       // The largest residual of an equation, relative to that condition's terms.
    double largest_residual = 0;
    equations_.clear();
    for (std::size_t j = 0; j < held_.size(); ++j) {
      const auto [value, size, error] = values_[j];
      if (size == 0) continue;
      const double side = support_.conditions[j].sides.pressed_by(-value);
      const double least = std::max(strategy_ == Strategy::at_once ? noise_ : 0, last_digits) * size + 2 * error;
      // A side that is absent, or stands in for infinity, cannot absorb a residual, so the condition must be zero.
      if (held_[j] || !(-value * side <= budget) || std::abs(value) <= least) {
        equations_.push_back(j);
        residual = std::max(residual, (std::abs(value) + error) / size);
        largest_residual = std::max(largest_residual, std::abs(value));
        continue;
      }
      slope.add_product(-value, side);
      slope.add((4 * unit_roundoff * std::abs(value) + error) * std::abs(side));
      sensitivity += size * std::abs(side);
      most_change = std::min(most_change, std::abs(value) / size / 4);
    }
    const double gain = -slope.value();
    if (!in_range_ || !(gain > least_term) || !(residual <= last_digits)) return Refinement::failed;
    const auto is_zero = [&](std::size_t j) { return values_[j].value == 0 && values_[j].error == 0; };
    if (std::ranges::all_of(equations_, is_zero)) return Refinement::proven;
    if (!(residual * sensitivity < gain)) return Refinement::failed;

    const RayEquations equations(support_, ray_, values_, equations_, most_projection_work);
    if (equations.work() > most_projection_work) return Refinement::unaffordable;
    const std::optional<bool> exists = equations.prove_solution_within(std::min(most_change, gain / sensitivity / 2));
    if (!exists) return Refinement::unaffordable;
    if (*exists) return Refinement::proven;
    // A residual r rules out only the points nearer than gain / r, which must be far beyond both 1 and the data.
    return 1e4 * std::max(largest_residual, residual * sensitivity) <= gain ? Refinement::within_rounding
                                                                            : Refinement::failed;
  }

  /// Marks more of the conditions that judge() took for equations, so that project() makes them zero.
  void hold_more() {
    std::erase_if(equations_, [&](std::size_t j) { return held_[j] || !std::isfinite(values_[j].value); });
    std::ranges::stable_sort(equations_, std::greater(),
                             [&](std::size_t j) { return std::abs(values_[j].value) / values_[j].size; });
    std::vector<bool> moved(ray_.size());
    for (const std::size_t j : equations_) {
      const auto& [entries, sides] = support_.conditions[j];
      const bool may_wait =
          strategy_ == Strategy::gradual && (std::isfinite(sides.lower) || std::isfinite(sides.upper));
      if (may_wait && std::ranges::any_of(entries, [&](const auto& entry) { return moved[entry.unknown]; })) continue;
      held_[j] = true;
      for (const auto& [i, value] : entries) moved[i] = ray_[i] != 0;
    }
  }

  /// Makes the held conditions zero by the least relative changes of the ray's entries, and adds the cost to `work`.
  /// Returns whether anything changed, or nothing if `work` would exceed its limit.
  std::optional<bool> project(double& work) {
    std::vector<std::size_t> rows;
    for (std::size_t j = 0; j < held_.size(); ++j) {
      if (held_[j] && values_[j].size > 0) rows.push_back(j);
    }
    if (rows.empty() || !in_range_) return false;
    const RayEquations equations(support_, ray_, values_, std::move(rows), most_projection_work - work);
    // BBᵀ has the square of B's condition number, so twice the precision is used wherever it costs little.
    const bool in_quad = equations.work() <= most_quad_work / 20;
    work += equations.work() * (in_quad ? 40 : 1) + 500 * static_cast<double>(ray_.size() + held_.size());
    if (work > most_projection_work) return std::nullopt;
    const std::vector<double> changes =
        in_quad ? equations.least_norm_changes<Quad>() : equations.least_norm_changes<double>();

    bool changed = false;
    for (std::size_t i = 0; i < ray_.size(); ++i) {
      changed |= std::abs(changes[i]) > 1e-28;
      tails_[i] = add_exactly(ray_[i], tails_[i] - changes[i] * ray_[i]);
      if (!(std::abs(1 - changes[i]) > 1e-9)) ray_[i] = tails_[i] = 0;
    }
    drop_forbidden_signs();
    return changed;
  }

 private:
  void drop_forbidden_signs() {
    for (std::size_t i = 0; i < ray_.size(); ++i) {
      if (std::isinf(support_.sides[i].pressed_by(ray_[i]))) ray_[i] = tails_[i] = 0;
    }
  }

  /// Computes the value of each condition, and returns the sum of the terms that lower the slope.
  double measure_conditions() {
    double budget = 0;
    for (std::size_t i = 0; i < ray_.size(); ++i) {
      budget += std::max(-ray_[i] * support_.sides[i].pressed_by(ray_[i]), 0.0);
    }
    values_.clear();
    in_range_ = true;
    for (const Condition& condition : support_.conditions) {
      AccurateSum sum{};
      for (const auto& [i, value] : condition.entries) {
        sum.add(AccurateSum::product(value, ray_[i]));
        sum.add(AccurateSum::product(value, tails_[i]));
        in_range_ &= ray_[i] == 0 || std::abs(value * ray_[i]) > least_term;
      }
      const Estimate& found = values_.emplace_back(sum.estimate());
      in_range_ &= std::isfinite(found.size);
      budget += std::max(found.value * condition.sides.pressed_by(-found.value), 0.0);
    }
    return budget;
  }

  const RaySupport& support_;
  double noise_;
  Strategy strategy_;
  std::vector<double> ray_;
  std::vector<double> tails_;  ///< The ray is ray_ + tails_, since ill-conditioned rows need twice the precision.
  std::vector<bool> held_;     ///< The conditions that are projected to zero. The others may press on a side.
  std::vector<Estimate> values_;
  std::vector<std::size_t> equations_;  ///< The conditions that judge() took to be zero.
  bool in_range_ = true;                ///< No term overflows or underflows.
};

Refinement refine_with(Strategy strategy, const RaySupport& support) {
  Refinement best = Refinement::failed;
  double work = 0;
  for (const double noise : {1e-3, 1e-6, 1e-9, 0.0}) {
    RefinedRay ray(support, noise, strategy);
    int rounds_at_rounding_level = 0;
    for (int round = 0; round < (strategy == Strategy::at_once ? 12 : 50); ++round) {
      const Refinement found = ray.judge();
      best = std::max(best, found);
      if (found == Refinement::proven) return found;
      if (found != Refinement::failed && ++rounds_at_rounding_level > 2) break;
      ray.hold_more();
      const std::optional<bool> changed = ray.project(work);
      if (!changed) return std::max(best, Refinement::unaffordable);
      if (!*changed) break;
    }
  }
  return best;
}

}  // namespace

Refinement refine_ray(const RaySupport& support) {
  Refinement best = RefinedRay(support, 0, Strategy::at_once).judge();
  for (const Strategy strategy : {Strategy::at_once, Strategy::gradual}) {
    if (best != Refinement::proven && best != Refinement::unaffordable)
      best = std::max(best, refine_with(strategy, support));
  }
  return best;
}

}  // namespace qpforge::detail::verify
