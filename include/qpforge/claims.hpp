#pragma once

#include <optional>

#include "qpforge/index.hpp"

namespace qpforge {

/// Whether a problem has an optimum, no feasible point, or an objective with no lower bound.
enum class Status { optimal, infeasible, unbounded };

constexpr const char* name_of(Status status) {
  return status == Status::optimal ? "optimal" : status == Status::infeasible ? "infeasible" : "unbounded";
}

/// How many constraints of a kind are in each state at the optimum.
struct Activity {
  Index active = 0;         ///< The number that are tight, with a nonzero multiplier.
  Index weakly_active = 0;  ///< The number that are tight, with a zero multiplier.
  Index inactive = 0;       ///< The number that have slack.
};

/// What is known about a problem and its answer. An empty field claims nothing.
struct Claims {
  Status status = Status::optimal;
  /// The optimal value, with the constant: +infinity if the problem is infeasible, -infinity if it is unbounded.
  double objective = 0;
  bool exact = false;  ///< The answer's residuals, computed from the stored doubles, are 0.0 in any order of summation.
  bool primal_unique = false;  ///< The optimal x is guaranteed to be unique. False claims nothing.
  bool dual_unique = false;    ///< The multipliers are guaranteed to be unique. False claims nothing.

  std::optional<double> eigenvalue_shift;  ///< No eigenvalue of Q is further than this from the prescribed one.
  std::optional<Index> bandwidth;          ///< The largest |i - j| among Q's stored entries is at most this.
  std::optional<Index> zero_eigenvalues;   ///< Q is positive semidefinite, with a null space of just this dimension.
  std::optional<Index> rank;               ///< The rank of A.
  /// The states of the rows of A after the first `equalities`, even of those whose two sides are equal.
  std::optional<Activity> inequalities;
  /// The states of the variables that have a bound. A bound that stands in for infinity, such as 1e20, does not count.
  std::optional<Activity> bounds;
  /// A bound on the distance between `objective` and the optimal value of the stored numbers. It is set where rounding
  /// may have moved that value, and assumes that their optimum is not far larger than this one: see docs/plant.md.
  std::optional<double> objective_error_bound{};
};

}  // namespace qpforge
