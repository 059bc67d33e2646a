#include "solve/dual_method.hpp"

#include <algorithm>
#include <limits>

#include "solve/answer.hpp"
#include "solve/conflict.hpp"
#include "solve/direction.hpp"
#include "solve/pricing.hpp"
#include "solve/refinement.hpp"

namespace qpforge {
namespace {

constexpr double error_per_distance = 1e-13;
// Shares of a row's magnitude.
constexpr double least_width = 1e-15;
constexpr double greatest_width = 1e-10;
// Widths are fitted to x, and fitted again if it shrinks much.
constexpr int most_refits = 5;

class DualMethod {
 public:
  DualMethod(const Problem& problem, const std::function<void(const Step&)>& on_step)
      : set_(problem), pricing_(set_), on_step_(on_step) {}

  SolveResult run() {
    settle();
    report({});
    do {
      iterations_before_round_ = iterations_;
      while (const std::optional<Side> violated = next_violated()) {
        if (const std::optional<Conflict> proof = enter(*violated)) {
          return {infeasible_answer(set_, proof->terms()), iterations_, drops_};
        }
      }
    } while (prepare_another_round());
    return {optimal_answer(set_), iterations_, drops_};
  }

 private:
  std::optional<Side> next_violated() {
    const std::optional<Side> violated = pricing_.choose();
    if (violated || set_.refined) return violated;
    settle();
    return pricing_.choose();
  }

  /// Violations that rounding in the data could explain were postponed, because to chase them leads to nearly singular
  /// active sets and huge multipliers. If they outlast a round, the rows are widened until they leave room for a point.
  bool prepare_another_round() {
    if (pricing_.recall_postponed()) {
      if (iterations_ > iterations_before_round_) return true;
      if (width_ >= greatest_width) return false;
      width_ = std::max(10 * width_, least_width);
    } else if (set_.constraints.widest_share(set_.sizes()) <= 100 * width_ || ++refits_ > most_refits) {
      return false;
    }
    set_.widen(width_);
    settle();
    return true;
  }

  /// Whether the violation would go if the limits of this constraint and the active ones moved in their last digits.
  bool is_in_doubt(Side entering, const Direction& direction) const {
    const Constraints& constraints = set_.constraints;
    double magnitude = constraints.magnitude(entering.constraint, set_.x);
    for (Index k = 0; k < set_.size(); ++k) {
      const double weight = std::abs(direction.combination[k]);
      if (weight != 0) magnitude += weight * constraints.magnitude(set_.members[k].constraint, set_.x);
    }
    return constraints.excess(entering, set_.x) <= least_width * magnitude;
  }

  /// Raises the multiplier of a violated constraint until it is tight, dropping those whose multipliers reach zero.
  std::optional<Conflict> enter(Side entering) {
    Vector d = set_.factors.coordinates(set_.constraints.normal(entering));
    double multiplier = 0;
    for (bool first = true;; first = false) {
      const Direction direction = direction_for(set_, entering, d);
      bool in_doubt = first && width_ == 0 && is_in_doubt(entering, direction);
      if (!in_doubt && direction.dependent && !direction.blocker) {
        const Conflict conflict(set_, entering, direction.combination);
        in_doubt = conflict.is_due_to_rounding();
        if (!in_doubt && (conflict.proves_infeasibility() || set_.factors.distance(d) == 0)) return conflict;
      }
      if (first && !direction.dependent && direction.nearly_dependent) {
        const double share = set_.constraints.excess(entering, set_.x) / set_.constraints.magnitude(entering.constraint, set_.x);
        in_doubt = in_doubt || (width_ < greatest_width && share < 10 * greatest_width);
      }
      if (in_doubt) {
        if (!first) settle();
        pricing_.postpone(entering);
        return std::nullopt;
      }
      double step = direction.longest_step;
      bool arrives = false;
      if (!direction.dependent || !direction.blocker) {
        const double distance = set_.factors.distance(d);
        const double full_step = std::max(set_.constraints.excess(entering, set_.x), 0.0) / distance / distance;
        arrives = !direction.blocker || full_step <= step;
        if (arrives) step = full_step;
        set_.x -= step * distance * set_.factors.align(d);
        set_.uncertainty += error_per_distance * step * distance;
      }
      set_.multipliers -= step * direction.combination;
      set_.refined = false;
      multiplier += step;
      if (arrives) {
        set_.add(entering, d, multiplier);
        ++iterations_;
        report(set_.constraints.step(Step::Action::add, entering));
        return std::nullopt;
      }
      drop(*direction.blocker, d);
    }
  }

  /// Refines. Where that shows a multiplier to be negative, goes only as far as the first zero, and drops it.
  void settle() {
    while (true) {
      const Vector before = set_.multipliers.cwiseMax(0.0);
      refine(set_);
      std::optional<Index> blocker;
      double share = 1;
      for (Index k = 0; k < set_.size(); ++k) {
        if (!set_.can_drop(k) || !(set_.multipliers[k] < 0)) continue;
        if (const double reach = before[k] / (before[k] - set_.multipliers[k]); reach <= share) {
          share = reach;
          blocker = k;
        }
      }
      if (!blocker) return;
      set_.multipliers = before + share * (set_.multipliers - before);
      Vector no_normal = Vector::Zero(set_.x.size());
      drop(*blocker, no_normal);
    }
  }

  void drop(Index position, Vector& d) {
    const Side leaving = set_.members[position];
    set_.drop(position, d);
    ++drops_;
    report(set_.constraints.step(Step::Action::drop, leaving));
  }

  void report(Step step) const {
    if (!on_step_) return;
    step.iteration = iterations_ + (step.action == Step::Action::drop ? 1 : 0);
    step.objective = objective_at(set_.problem, set_.x);
    on_step_(step);
  }

  ActiveSet set_;
  Pricing pricing_;
  const std::function<void(const Step&)>& on_step_;
  Index iterations_ = 1;
  Index iterations_before_round_ = 0;
  Index drops_ = 0;
  double width_ = 0;
  int refits_ = 0;
};

}  // namespace

SolveResult run_dual_method(const Problem& problem, const std::function<void(const Step&)>& on_step) {
  return DualMethod(problem, on_step).run();
}

}  // namespace qpforge
