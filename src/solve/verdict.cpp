#include "solve/verdict.hpp"

#include <fmt/format.h>

#include "solve/dual_method.hpp"
#include "solve/evidence.hpp"
#include "solve/feasibility.hpp"
#include "solve/kkt_errors.hpp"
#include "solve/validation.hpp"

namespace qpforge::detail::solve {
namespace {

void require_accuracy(const SolveResult& result) {
  constexpr double promised = 1e-8;
  const double stationarity = result.stationarity.relative;
  const double feasibility = result.feasibility.relative;
  const double complementarity = result.complementarity.relative;
  if (stationarity <= promised && feasibility <= promised && complementarity <= promised) return;
  throw too_close_to_call(fmt::format(
      "after {} iterations it looked {}, but with relative residuals of {:.1e} (stationarity), {:.1e} "
      "(feasibility) and {:.1e} (complementarity)",
      result.iterations, name_of(result.solution.claims.status), stationarity, feasibility, complementarity));
}

/// Huge multipliers let residuals that look like rounding decide the answer.
void require_settled_objective(double uncertainty) {
  constexpr double allowed = 1e-3;
  if (uncertainty <= allowed) return;
  throw too_close_to_call(
      fmt::format("it may be infeasible, and its rows are so nearly dependent that their residuals leave a relative "
                  "uncertainty of {:.1e} in the objective",
                  uncertainty));
}

void measure_or_refuse(const Problem& problem, SolveResult& result) {
  const double objective_uncertainty = measure_kkt_errors(problem, result);
  require_accuracy(result);
  require_settled_objective(objective_uncertainty);
}

}  // namespace

SolveResult solve_or_refuse(const Problem& problem, const std::function<void(const Step&)>& on_step) {
  require_memory_to_solve(problem.Q.rows(), problem.A.rows(), problem.lb.size() + problem.ub.size() > 0);
  validate_for_solving(problem);
  SolveResult result = run_dual_method(problem, on_step);
  measure_or_refuse(problem, result);
  if (result.solution.claims.status == Status::infeasible) return result;
  if (std::optional<Solution> certificate = hidden_infeasibility(problem, result.solution.x)) {
    result = {*std::move(certificate), result.iterations, result.drops};
    measure_or_refuse(problem, result);
  }
  return result;
}

}  // namespace qpforge::detail::solve
