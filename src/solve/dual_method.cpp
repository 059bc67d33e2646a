#include "solve/dual_method.hpp"

#include <algorithm>
#include <limits>

#include "solve/active_set.hpp"
#include "solve/direction.hpp"
#include "solve/infeasibility_proof.hpp"
#include "solve/pricing.hpp"
#include "solve/refinement.hpp"
#include "solve/widening.hpp"

namespace qpforge::detail::solve {
namespace {

struct WeightedSide {
  Side side;
  double weight = 0;
};

/// A candidate for a Farkas certificate: constraints whose normals cancel, with weights that are positive on the
/// inequalities. No x satisfies them all if their weighted excesses sum to more than zero.
class Conflict {
 public:
  /// The entering normal must equal N · combination, and no inequality may have a positive weight in it beyond
  /// rounding.
  Conflict(const ActiveSet& set, Side entering, const Vector& combination);

  /// Whether the conflict is as small as those that rounded data leave in a problem that was meant to be feasible.
  bool is_due_to_rounding() const { return margin_ <= 1e-12 * magnitude_; }
  const std::vector<WeightedSide>& terms() const { return terms_; }

 private:
  std::vector<WeightedSide> terms_;
  double margin_ = 0;
  double magnitude_ = 0;
};

Conflict::Conflict(const ActiveSet& set, Side entering, const Vector& combination) : terms_{{entering, 1}} {
  const Constraints& constraints = set.constraints;
  for (Index k = 0; k < set.size(); ++k) {
    const bool is_noise = std::abs(combination[k]) * set.length(k) <= 1e-20 * constraints.length(entering.constraint);
    if (!is_noise && (combination[k] < 0 || !set.can_drop(k))) terms_.push_back({set.members[k], -combination[k]});
  }
  for (const auto& [side, weight] : terms_) {
    margin_ += weight * (constraints.excess(side, set.x) + constraints.width(side.constraint));
    magnitude_ += std::abs(weight) * constraints.magnitude(side.constraint, set.x);
  }
}

/// Maps weights on the solver's one list of constraints back to the problem's rows and bounds.
void distribute(const ActiveSet& set, const std::vector<WeightedSide>& terms, Vector& on_rows, Vector& on_bounds) {
  const Problem& problem = set.problem;
  on_rows.setZero(problem.b.size());
  on_bounds.setZero(std::max(problem.lb.size(), problem.ub.size()));
  for (const auto& [side, weight] : terms) set.constraints.add_multiplier(side, weight, on_rows, on_bounds);
}

Solution make_optimal_answer(const ActiveSet& set) {
  const Problem& problem = set.problem;
  std::vector<WeightedSide> active;
  for (Index k = 0; k < set.size(); ++k) active.push_back({set.members[k], set.multipliers[k]});
  Solution answer{.x = set.x};
  distribute(set, active, answer.lambda, answer.z);
  // Bounds are made to hold exactly, not merely to rounding.
  for (Index j = 0; j < answer.z.size(); ++j) {
    double& x = answer.x[j];
    if (j < problem.lb.size() && (answer.z[j] < 0 || x < problem.lb[j])) x = problem.lb[j];
    if (j < problem.ub.size() && (answer.z[j] > 0 || x > problem.ub[j])) x = problem.ub[j];
  }
  answer.claims.objective = objective_at(problem, answer.x);
  answer.claims.primal_unique = true;
  return answer;
}

Solution make_infeasible_answer(const ActiveSet& set, const std::vector<WeightedSide>& certificate) {
  Solution answer{.claims = {.status = Status::infeasible, .objective = std::numeric_limits<double>::infinity()}};
  distribute(set, certificate, answer.ray, answer.z);
  return answer;
}

/// A step adds this multiple of its length, in the norm of Q, to the uncertainty of x.
constexpr double error_per_distance = 1e-13;

/// The dual active-set method. It starts at the unconstrained minimum, and adds violated constraints until none is
/// left.
class DualMethod {
 public:
  DualMethod(const Problem& problem, const std::function<void(const Step&)>& on_step)
      : set_(problem), pricing_(set_), widening_(set_), on_step_(on_step) {}

  SolveResult run() {
    refine_and_drop();
    report({});
    Index iterations_before_round = 0;
    do {
      iterations_before_round = iterations_;
      while (const std::optional<Side> violated = choose_violated()) {
        if (std::optional<SolveResult> infeasible = enter(*violated)) {
          infeasible->iterations = iterations_;
          infeasible->drops = drops_;
          return *std::move(infeasible);
        }
      }
    } while (prepare_another_round(iterations_ > iterations_before_round));
    return {make_optimal_answer(set_), iterations_, drops_};
  }

 private:
  std::optional<Side> choose_violated() {
    const std::optional<Side> violated = pricing_.choose();
    if (violated || set_.refined) return violated;
    refine_and_drop();
    return pricing_.choose();
  }

  /// Returns whether another round is needed. If the last one could only postpone constraints, the rows are widened
  /// first.
  bool prepare_another_round(bool advanced) {
    const bool postponed = pricing_.recall_postponed();
    if (postponed && advanced) return true;
    if (!(postponed ? widening_.grow() : widening_.refit())) return false;
    refine_and_drop();
    return true;
  }

  /// Raises the multiplier of a violated constraint until it is tight, dropping those whose multipliers reach zero.
  /// Returns the proven verdict "infeasible" if the constraint cannot be made tight.
  std::optional<SolveResult> enter(Side entering) {
    Vector d = set_.factors.coordinates(set_.constraints.normal(entering));
    Direction direction = compute_direction(set_, entering, d);
    if (widening_.could_explain(entering, direction)) {
      pricing_.postpone(entering);
      return std::nullopt;
    }
    for (double multiplier = 0;; direction = compute_direction(set_, entering, d)) {
      if (direction.dependent && !direction.blocker) {
        const Conflict conflict(set_, entering, direction.combination);
        if (conflict.is_due_to_rounding()) {
          if (multiplier > 0) refine_and_drop();
          pricing_.postpone(entering);
          return std::nullopt;
        }
        if (auto result = prove_infeasible(set_.problem, make_infeasible_answer(set_, conflict.terms()))) return result;
        // The proof failed, so the normals are not quite dependent, and the step goes along what is left of them.
        if (set_.factors.distance(d) == 0) {
          throw too_close_to_call("it looks infeasible, but the certificate is too inexact to prove that");
        }
      }
      const double step = advance(entering, direction, d);
      multiplier += step;
      if (!direction.blocker || step < direction.longest_step) {
        set_.add(entering, d, multiplier);
        ++iterations_;
        report(set_.constraints.step(Step::Action::add, entering));
        return std::nullopt;
      }
      drop(*direction.blocker, d);
    }
  }

  /// Goes along the direction until the constraint is tight or a multiplier is zero, and returns how far that was.
  double advance(Side entering, const Direction& direction, Vector& d) {
    double step = direction.longest_step;
    if (!direction.dependent || !direction.blocker) {
      const double distance = set_.factors.distance(d);
      step = std::min(step, std::max(set_.constraints.excess(entering, set_.x), 0.0) / distance / distance);
      set_.x -= step * distance * set_.factors.align(d);
      set_.uncertainty += error_per_distance * step * distance;
    }
    set_.multipliers -= step * direction.combination;
    set_.refined = false;
    return step;
  }

  /// Refines x and the multipliers. If a multiplier comes out negative, the multipliers move only as far as the first
  /// zero, that constraint is dropped, and the refinement is repeated.
  void refine_and_drop() {
    while (true) {
      const Vector before = set_.multipliers.cwiseMax(0.0);
      refine(set_);
      std::optional<Index> blocker;
      double fraction = 1;
      for (Index k = 0; k < set_.size(); ++k) {
        if (!set_.can_drop(k) || !(set_.multipliers[k] < 0)) continue;
        if (const double reach = before[k] / (before[k] - set_.multipliers[k]); reach <= fraction) {
          fraction = reach;
          blocker = k;
        }
      }
      if (!blocker) return;
      set_.multipliers = before + fraction * (set_.multipliers - before);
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
  Widening widening_;
  const std::function<void(const Step&)>& on_step_;
  Index iterations_ = 1;
  Index drops_ = 0;
};

}  // namespace

SolveResult run_dual_method(const Problem& problem, const std::function<void(const Step&)>& on_step) {
  return DualMethod(problem, on_step).run();
}

}  // namespace qpforge::detail::solve
