#pragma once

#include <optional>

#include "qpforge/index.hpp"

namespace qpforge {

enum class Status { optimal, infeasible, unbounded };

constexpr const char* name_of(Status status) {
  return status == Status::optimal ? "optimal" : status == Status::infeasible ? "infeasible" : "unbounded";
}

/// How many constraints of a kind are in each state at the optimum.
struct Activity {
  Index active = 0;         ///< Tight, with a nonzero multiplier.
  Index weakly_active = 0;  ///< Tight, with a zero multiplier.
  Index inactive = 0;
};

/// What is known about a problem and its answer. An empty field claims nothing.
struct Claims {
  Status status = Status::optimal;
  double objective = 0;        ///< +infinity if infeasible, -infinity if unbounded.
  bool exact = false;          ///< The residuals of the stored doubles are 0.0 in any order of summation.
  bool primal_unique = false;  ///< True only where guaranteed.
  bool dual_unique = false;    ///< True only where guaranteed.

  std::optional<double> eigenvalue_shift;  ///< No eigenvalue of Q is further than this from the prescribed one.
  std::optional<Index> bandwidth;          ///< The largest |i - j| among Q's stored entries is at most this.
  std::optional<Index> zero_eigenvalues;   ///< Q is positive semidefinite, with a null space of just this dimension.
  std::optional<Index> rank;               ///< Of A.
  std::optional<Activity> inequalities;    ///< The rows of A after the first `equalities`, equal sides or not.
  std::optional<Activity> bounds;          ///< The variables that have a bound, a stand-in for infinity aside.
  /// Where rounding has moved the optimal value of the stored numbers away from `objective`: by no more than this.
  std::optional<double> objective_error_bound{};
};

}  // namespace qpforge
