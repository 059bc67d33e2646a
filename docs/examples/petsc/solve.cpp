// Hands a problem to TAO: by default to tron if there are only bounds, and else to almm.
#include <algorithm>
#include <cmath>

#include "constraints.hpp"
#include "steps.hpp"

namespace {

PetscErrorCode objective_and_gradient(Tao, Vec x, PetscReal* objective, Vec gradient, void* context) {
  const auto& problem = *static_cast<const Problem*>(context);
  PetscScalar quadratic, linear;
  PetscFunctionBeginUser;
  PetscCall(MatMult(problem.Q, x, gradient));
  PetscCall(VecDot(x, gradient, &quadratic));
  PetscCall(VecDot(x, problem.p, &linear));
  PetscCall(VecAXPY(gradient, 1, problem.p));
  *objective = quadratic / 2 + linear + problem.constant;
  PetscFunctionReturn(0);
}

PetscErrorCode constant_hessian(Tao, Vec, Mat, Mat, void*) { return 0; }

// Bounds are set even if all are infinite, since pdipm crashes without them. PETSc's infinity is a finite number.
PetscErrorCode set_bounds(Tao tao, const Problem& problem) {
  Vec lower, upper;
  PetscScalar *lows, *highs;
  PetscInt own;
  PetscBool is_pdipm;
  PetscReal floor = -INFINITY;
  PetscFunctionBeginUser;
  PetscCall(PetscObjectTypeCompare((PetscObject)tao, TAOPDIPM, &is_pdipm));
  PetscCall(PetscOptionsGetReal(nullptr, nullptr, "-floor", &floor, nullptr));
  PetscCall(VecDuplicate(problem.lb, &lower));
  PetscCall(VecDuplicate(problem.ub, &upper));
  PetscCall(VecCopy(problem.lb, lower));
  PetscCall(VecCopy(problem.ub, upper));
  PetscCall(VecGetLocalSize(lower, &own));
  PetscCall(VecGetArray(lower, &lows));
  PetscCall(VecGetArray(upper, &highs));
  for (PetscInt j = 0; j < own; ++j) {
    if (is_pdipm && std::isinf(lows[j]) && std::isfinite(highs[j])) {
      PetscCheck(std::isfinite(floor), PETSC_COMM_SELF, PETSC_ERR_SUP,
                 "pdipm fails on a variable with only an upper bound; -floor V gives those the lower bound V");
      lows[j] = floor;
    }
    lows[j] = std::max(lows[j], PETSC_NINFINITY);
    highs[j] = std::min(highs[j], PETSC_INFINITY);
  }
  PetscCall(VecRestoreArray(lower, &lows));
  PetscCall(VecRestoreArray(upper, &highs));
  PetscCall(TaoSetVariableBounds(tao, lower, upper));
  PetscCall(VecDestroy(&lower));
  PetscCall(VecDestroy(&upper));
  PetscFunctionReturn(0);
}

// Prints a summary, of which qpforge-ladder reads the last two lines.
PetscErrorCode print_outcome(Tao tao) {
  TaoConvergedReason reason;
  PetscInt iterations;
  PetscReal objective, residual;
  PetscFunctionBeginUser;
  PetscCall(TaoGetSolutionStatus(tao, &iterations, &objective, &residual, nullptr, nullptr, &reason));
  PetscCall(PetscPrintf(PETSC_COMM_WORLD, "reason: %s\nresidual: %g\nobjective: %.17g\n", TaoConvergedReasons[reason],
                        residual, objective));
  PetscCall(PetscPrintf(PETSC_COMM_WORLD, "iterations: %" PetscInt_FMT "\nstatus: %s\n", iterations,
                        reason > 0 ? "optimal" : TaoConvergedReasons[reason]));
  PetscFunctionReturn(0);
}

}  // namespace

PetscErrorCode solve(Problem& problem, Vec x, Vec lambda) {
  Tao tao;
  Constraints equalities, inequalities;
  RowCounts rows;
  PetscFunctionBeginUser;
  PetscCall(count_rows(problem, rows));
  PetscCall(TaoCreate(PETSC_COMM_WORLD, &tao));
  PetscCall(TaoSetType(tao, rows.equalities + rows.inequalities > 0 ? TAOALMM : TAOTRON));
  PetscCall(TaoSetFromOptions(tao));
  PetscCall(TaoSetSolution(tao, x));
  PetscCall(TaoSetObjectiveAndGradient(tao, nullptr, objective_and_gradient, &problem));
  PetscCall(TaoSetHessian(tao, problem.Q, problem.Q, constant_hessian, nullptr));
  PetscCall(set_bounds(tao, problem));
  PetscCall(set_constraints(tao, problem, rows, equalities, inequalities));

  PetscCall(TaoSolve(tao));

  PetscCall(get_multipliers(tao, equalities, inequalities, lambda));
  PetscCall(print_outcome(tao));
  PetscCall(TaoDestroy(&tao));
  PetscCall(destroy(equalities));
  PetscCall(destroy(inequalities));
  PetscFunctionReturn(0);
}
