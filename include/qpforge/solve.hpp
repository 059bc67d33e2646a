#pragma once

#include <functional>
#include <string>
#include <vector>

#include "qpforge/problem.hpp"

namespace qpforge {

/// One change of the solver's active set.
struct Step {
  /// `start` is the unconstrained minimum, at which the method begins. `add` and `drop` change one constraint.
  enum class Action { start, add, drop };
  /// The kind of constraint that is added or dropped. `row` is an equality or a row's upper side, `lower_side` is a
  /// row's b_lower, and `none` goes with `start`.
  enum class Constraint { none, row, lower_bound, upper_bound, lower_side };

  Action action = Action::start;
  Constraint constraint = Constraint::none;
  Index index = 0;  ///< The row of A, or the variable of a bound.
  /// The start is iteration 1, and each add is one more. A drop has the iteration of the next add.
  Index iteration = 1;
  double objective = 0;  ///< The objective after the step.
};

/// The largest entry of a residual, as it is and divided by the largest sum of the magnitudes of an entry's terms.
struct KktError {
  double absolute = 0;
  double relative = 0;
};

/// The answer of solve(), with the work that it took and its accuracy.
struct SolveResult {
  /// The optimum with its multipliers, or the status `infeasible`. Then `ray` and `z` are the proof: Aᵀray + z = 0, and
  /// the sum of each entry times the side that its sign selects (lower if negative, upper if positive) is negative.
  Solution solution;
  /// The iterations: one for the unconstrained start, and one for each constraint that was added.
  Index iterations = 0;
  Index drops = 0;           ///< The number of times that a constraint left the active set.
  KktError stationarity;     ///< The residual Qx + p + Aᵀλ + z, or Aᵀray + z if the problem is infeasible.
  KktError feasibility;      ///< The violation of the rows and bounds. It is zero if the problem is infeasible.
  KktError complementarity;  ///< Each multiplier times its slack. It is zero if the problem is infeasible.
  /// Warnings that Q was averaged with its transpose, or that the problem is infeasible only up to its last digits.
  std::vector<std::string> warnings{};
};

/// Solves a strictly convex problem by the dual active-set method of Goldfarb and Idnani, in 8 n² to 12 n² bytes. An
/// infinite side means no limit. `on_step` is called at the start, and after each change of the active set.
///
/// Throws InputError if the problem is malformed or Q is not symmetric and positive definite, ResourceError if the
/// memory is lacking, and CheckFailed if the problem is too close to call: neither the residuals of an optimum nor a
/// certificate of infeasibility settle it.
SolveResult solve(const Problem& problem, const std::function<void(const Step&)>& on_step = {});

}  // namespace qpforge
