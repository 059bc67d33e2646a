#pragma once

#include <functional>
#include <string>
#include <vector>

#include "qpforge/problem.hpp"

namespace qpforge {

/// One change of the solver's active set.
struct Step {
  enum class Action { start, add, drop };
  /// `row` is an equality or a row's upper side, and `lower_side` is a row's b_lower.
  enum class Constraint { none, row, lower_bound, upper_bound, lower_side };

  Action action = Action::start;
  Constraint constraint = Constraint::none;
  Index index = 0;       ///< The row of A, or the variable of a bound.
  Index iteration = 1;   ///< A drop belongs to the iteration of the next add.
  double objective = 0;  ///< After the step.
};

/// The largest entry of a residual, as it is and divided by the largest sum of the magnitudes of an entry's terms.
struct KktError {
  double absolute = 0;
  double relative = 0;
};

struct SolveResult {
  /// If the problem is infeasible, `ray` and `z` prove it: Aᵀray + z = 0, and their entries times the sides that they
  /// press on have a negative sum.
  Solution solution;
  Index iterations = 0;  ///< The unconstrained start, and one for each constraint added.
  Index drops = 0;
  KktError stationarity;     ///< Of the certificate, if the problem is infeasible.
  KktError feasibility;      ///< Zero if the problem is infeasible.
  KktError complementarity;  ///< Zero if the problem is infeasible.
  /// Warnings that Q was averaged with its transpose, or that the problem is infeasible only up to its last digits.
  std::vector<std::string> warnings{};
};

/// Solves a strictly convex problem by the dual active-set method of Goldfarb and Idnani, in 8 n² to 12 n² bytes.
/// Throws InputError if the problem is malformed or Q is not symmetric and positive definite, ResourceError if the
/// memory is lacking, and CheckFailed if the problem is too close to call: neither the residuals of an optimum nor a
/// certificate of infeasibility settle it. An infinite side means no limit.
SolveResult solve(const Problem& problem, const std::function<void(const Step&)>& on_step = {});

}  // namespace qpforge
