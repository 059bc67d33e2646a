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

class DualMethod {
 public:
  DualMethod(const Problem& problem, const std::function<void(const Step&)>& on_step)
      : set_(problem), on_step_(on_step) {}

  SolveResult run() {
    settle();
    report({});
    Pricing pricing(set_);
    while (true) {
      if (const std::optional<Side> violated = pricing.choose()) {
        if (const std::optional<Conflict> proof = enter(*violated)) {
          return {infeasible_answer(set_, proof->terms()), iterations_, drops_};
        }
      } else if (!set_.refined || set_.constraints.restore_limits_beyond(100 * Conflict::rounding_share, set_.x)) {
        settle();
      } else {
        return {optimal_answer(set_), iterations_, drops_};
      }
    }
  }

 private:
  /// Raises the multiplier of a violated constraint until it is tight, dropping those whose multipliers reach zero.
  std::optional<Conflict> enter(Side entering) {
    Vector d = set_.factors.coordinates(set_.constraints.normal(entering));
    double multiplier = 0;
    while (true) {
      const Direction direction = direction_for(set_, entering, d);
      if (direction.dependent && !direction.blocker) {
        const Conflict conflict(set_, entering, direction.combination);
        if (conflict.is_due_to_rounding()) {
          conflict.spread_over(set_.constraints, set_.x);
          settle();
          return std::nullopt;
        }
        if (conflict.proves_infeasibility() || set_.factors.distance(d) == 0) return conflict;
      }
      double step = direction.longest_step;
      bool arrives = false;
      if (!direction.dependent || !direction.blocker) {
        const double distance = set_.factors.distance(d);
        const double full_step = std::max(set_.constraints.excess(entering, set_.x), 0.0) / distance / distance;
        arrives = !direction.blocker || full_step <= step;
        if (arrives) step = full_step;
        set_.x -= step * distance * set_.factors.align(d);
        set_.travelled += step * distance;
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
  const std::function<void(const Step&)>& on_step_;
  Index iterations_ = 1;
  Index drops_ = 0;
};

}  // namespace

SolveResult run_dual_method(const Problem& problem, const std::function<void(const Step&)>& on_step) {
  return DualMethod(problem, on_step).run();
}

}  // namespace qpforge
