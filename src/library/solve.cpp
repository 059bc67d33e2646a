#include "qpforge/solve.hpp"

#include <fmt/format.h>

#include "qpforge/errors.hpp"
#include "solve/dual_method.hpp"
#include "solve/kkt_errors.hpp"
#include "solve/validation.hpp"

namespace qpforge {
namespace {

void require_accuracy(const Problem& problem, const SolveResult& result) {
  constexpr double promised = 1e-8;
  const Solution& solution = result.solution;
  const bool proven =
      solution.claims.status == Status::optimal || detail::solve::certificate_value(problem, solution) < 0;
  const double stationarity = result.stationarity.relative;
  const double feasibility = result.feasibility.relative;
  const double complementarity = result.complementarity.relative;
  if (proven && stationarity <= promised && feasibility <= promised && complementarity <= promised) return;
  throw CheckFailed(fmt::format(
      "the problem is too ill-conditioned to solve in double precision: after {} iterations it looked {}, but with "
      "relative residuals of {:.1e} (stationarity), {:.1e} (feasibility) and {:.1e} (complementarity)",
      result.iterations, name_of(solution.claims.status), stationarity, feasibility, complementarity));
}

/// Huge multipliers let residuals that look like rounding decide the answer, and can hide that no x is feasible.
void require_settled_objective(double uncertainty) {
  constexpr double allowed = 1e-3;
  if (uncertainty <= allowed) return;
  throw CheckFailed(fmt::format(
      "the problem is too ill-conditioned to solve in double precision, and may be infeasible: its rows are so nearly "
      "dependent that their residuals leave a relative uncertainty of {:.1e} in the objective",
      uncertainty));
}

}  // namespace

SolveResult solve(const Problem& problem, const std::function<void(const Step&)>& on_step) {
  detail::solve::require_memory_to_solve(problem.Q.rows(), problem.A.rows(), problem.lb.size() + problem.ub.size() > 0);
  detail::solve::validate_for_solving(problem);
  SolveResult result = detail::solve::run_dual_method(problem, on_step);
  const double objective_uncertainty = detail::solve::measure_kkt_errors(problem, result);
  require_accuracy(problem, result);
  require_settled_objective(objective_uncertainty);
  return result;
}

}  // namespace qpforge
