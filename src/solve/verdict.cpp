#include "solve/verdict.hpp"

#include <fmt/format.h>

#include "solve/dual_method.hpp"
#include "solve/feasibility.hpp"
#include "solve/infeasibility_proof.hpp"
#include "solve/kkt_errors.hpp"
#include "solve/validation.hpp"

namespace qpforge::detail::solve {
namespace {

/// Fills in the result's residuals, and throws CheckFailed if they are too large to confirm an optimum.
void measure_or_refuse(const Problem& problem, SolveResult& result) {
  constexpr double promised = 1e-8;
  const Accuracy found = measure_kkt_errors(problem, promised, result);
  if (!(found.residuals <= promised)) {
    throw too_close_to_call(
        fmt::format("after {} iterations it looked optimal, but a residual is {:.1e} of its own terms",
                    result.iterations, found.residuals));
  }
  // Huge multipliers let residuals that look like rounding decide the answer.
  if (!(found.objective <= 1e-3)) {
    throw too_close_to_call(
        fmt::format("it may be infeasible, and its rows are so nearly dependent that their residuals leave a relative "
                    "uncertainty of {:.1e} in the objective",
                    found.objective));
  }
}

}  // namespace

SolveResult solve_or_refuse(const Problem& problem, const std::function<void(const Step&)>& on_step) {
  require_memory_to_solve(problem.Q.rows(), problem.A.rows(), problem.lb.size() + problem.ub.size() > 0);
  validate_for_solving(problem);
  SolveResult result = run_dual_method(problem, on_step);
  measure_or_refuse(problem, result);
  if (result.solution.claims.status == Status::infeasible) return result;
  if (std::optional<SolveResult> infeasible = find_hidden_infeasibility(problem, result.solution.x)) {
    infeasible->iterations = result.iterations;
    infeasible->drops = result.drops;
    result = *std::move(infeasible);
    measure_or_refuse(problem, result);
  }
  return result;
}

SolveResult solve_or_refuse(const Problem& problem, const store::Source& source,
                            const std::function<void(const Step&)>& on_step) {
  try {
    return solve_or_refuse(problem, on_step);
  } catch (const verify::PlacedError& error) {
    throw InputError(verify::message_with_name(error, verify::names_for_reports(source)));
  }
}

}  // namespace qpforge::detail::solve
