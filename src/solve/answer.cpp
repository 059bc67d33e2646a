#include "solve/answer.hpp"

#include <limits>

namespace qpforge::detail::solve {
namespace {

/// Maps weights on the solver's one list of constraints back to the problem's rows and bounds.
void distribute(const ActiveSet& set, const std::vector<WeightedSide>& terms, Vector& on_rows, Vector& on_bounds) {
  const Problem& problem = set.problem;
  on_rows.setZero(problem.b.size());
  on_bounds.setZero(std::max(problem.lb.size(), problem.ub.size()));
  for (const auto& [side, weight] : terms) set.constraints.add_multiplier(side, weight, on_rows, on_bounds);
}

}  // namespace

Solution optimal_answer(const ActiveSet& set) {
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

Solution infeasible_answer(const ActiveSet& set, const std::vector<WeightedSide>& certificate) {
  Solution answer{.claims = {.status = Status::infeasible, .objective = std::numeric_limits<double>::infinity()}};
  distribute(set, certificate, answer.ray, answer.z);
  return answer;
}

}  // namespace qpforge::detail::solve
