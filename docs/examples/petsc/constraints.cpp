#include "constraints.hpp"

#include <cmath>
#include <vector>

namespace {

struct Pick {
  PetscInt row;
  PetscScalar sign, side;
};

struct Picks {
  std::vector<Pick> equalities, inequalities;
};

PetscErrorCode pick_own_rows(const Problem& problem, bool splits_equalities, Picks& picks) {
  const PetscScalar *lows, *highs;
  PetscInt first, end;
  PetscFunctionBeginUser;
  PetscCall(VecGetOwnershipRange(problem.b, &first, &end));
  PetscCall(VecGetArrayRead(problem.b_lower, &lows));
  PetscCall(VecGetArrayRead(problem.b, &highs));
  for (PetscInt row = first; row < end; ++row) {
    const PetscScalar high = highs[row - first], low = row < problem.equalities ? high : lows[row - first];
    if (low == high && !splits_equalities) {
      picks.equalities.push_back({row, 1, high});
      continue;
    }
    if (std::isfinite(low)) picks.inequalities.push_back({row, 1, low});
    if (std::isfinite(high)) picks.inequalities.push_back({row, -1, high});
  }
  PetscCall(VecRestoreArrayRead(problem.b_lower, &lows));
  PetscCall(VecRestoreArrayRead(problem.b, &highs));
  PetscFunctionReturn(0);
}

// The picked rows are shared out evenly. That balances the work, and pdipm goes wrong on a rank that has none.
PetscErrorCode assemble(const Problem& problem, const std::vector<Pick>& picks, Constraints& out) {
  const PetscInt own_picks = picks.size();
  PetscInt own_rows, total, next;
  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Allreduce(&own_picks, &total, 1, MPIU_INT, MPI_SUM, PETSC_COMM_WORLD));
  PetscCallMPI(MPI_Scan(&own_picks, &next, 1, MPIU_INT, MPI_SUM, PETSC_COMM_WORLD));
  next -= own_picks;
  PetscCall(VecGetLocalSize(problem.b, &own_rows));
  PetscCall(
      MatCreateAIJ(PETSC_COMM_WORLD, PETSC_DECIDE, own_rows, total, PETSC_DETERMINE, 1, nullptr, 1, nullptr, &out.S));
  PetscCall(MatCreateVecs(out.S, nullptr, &out.sides));
  for (const Pick& pick : picks) {
    PetscCall(MatSetValue(out.S, next, pick.row, pick.sign, INSERT_VALUES));
    PetscCall(VecSetValue(out.sides, next++, pick.sign * pick.side, INSERT_VALUES));
  }
  PetscCall(MatAssemblyBegin(out.S, MAT_FINAL_ASSEMBLY));
  PetscCall(MatAssemblyEnd(out.S, MAT_FINAL_ASSEMBLY));
  PetscCall(VecAssemblyBegin(out.sides));
  PetscCall(VecAssemblyEnd(out.sides));
  PetscCall(MatMatMult(out.S, problem.A, MAT_INITIAL_MATRIX, PETSC_DEFAULT, &out.SA));
  PetscCall(MatDuplicate(out.SA, MAT_COPY_VALUES, &out.jacobian));
  PetscCall(VecDuplicate(out.sides, &out.values));
  PetscFunctionReturn(0);
}

PetscErrorCode evaluate(Tao, Vec x, Vec values, void* context) {
  const auto& constraints = *static_cast<const Constraints*>(context);
  PetscFunctionBeginUser;
  PetscCall(MatMult(constraints.SA, x, values));
  PetscCall(VecAXPY(values, -1, constraints.sides));
  PetscFunctionReturn(0);
}

// The Jacobian is constant, but almm negates it in place.
PetscErrorCode refill(Tao, Vec, Mat jacobian, Mat, void* context) {
  return MatCopy(static_cast<const Constraints*>(context)->SA, jacobian, SAME_NONZERO_PATTERN);
}

// Adds sign · Sᵀy to λ, where y holds TAO's multipliers of these constraints.
PetscErrorCode add_multipliers(const Constraints& constraints, PetscScalar sign, Vec y, Vec lambda) {
  PetscFunctionBeginUser;
  if (!constraints.S) PetscFunctionReturn(0);
  PetscCall(VecAXPBY(constraints.values, sign, 0, y));
  PetscCall(MatMultTransposeAdd(constraints.S, constraints.values, lambda, lambda));
  PetscFunctionReturn(0);
}

}  // namespace

PetscErrorCode count_rows(const Problem& problem, RowCounts& counts) {
  Picks picks;
  PetscFunctionBeginUser;
  PetscCall(pick_own_rows(problem, false, picks));
  PetscInt sums[] = {PetscInt(picks.equalities.size()), PetscInt(picks.inequalities.size())};
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, sums, 2, MPIU_INT, MPI_SUM, PETSC_COMM_WORLD));
  counts = {sums[0], sums[1]};
  PetscFunctionReturn(0);
}

PetscErrorCode set_constraints(Tao tao, const Problem& problem, RowCounts counts, Constraints& equalities,
                               Constraints& inequalities) {
  Picks picks;
  PetscBool is_almm, is_pdipm;
  int ranks;
  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_size(PETSC_COMM_WORLD, &ranks));
  PetscCall(PetscObjectTypeCompare((PetscObject)tao, TAOALMM, &is_almm));
  PetscCall(PetscObjectTypeCompare((PetscObject)tao, TAOPDIPM, &is_pdipm));
  PetscCheck(is_almm || is_pdipm || counts.equalities + counts.inequalities == 0, PETSC_COMM_WORLD,
             PETSC_ERR_USER_INPUT, "this -tao_type would ignore the rows of A; use almm or pdipm");
  for (const PetscInt count : {counts.equalities, counts.inequalities}) {
    PetscCheck(!is_pdipm || count == 0 || count >= ranks, PETSC_COMM_WORLD, PETSC_ERR_SUP,
               "pdipm needs a row of each kind for every rank; use fewer ranks");
  }
  // Given both kinds, almm returns multipliers of 0. So it then gets each equality as two inequalities.
  const bool splits_equalities = is_almm && counts.inequalities > 0;
  PetscCall(pick_own_rows(problem, splits_equalities, picks));
  if (counts.equalities > 0 && !splits_equalities) {
    PetscCall(assemble(problem, picks.equalities, equalities));
    PetscCall(TaoSetEqualityConstraintsRoutine(tao, equalities.values, evaluate, &equalities));
    PetscCall(TaoSetJacobianEqualityRoutine(tao, equalities.jacobian, equalities.jacobian, refill, &equalities));
  }
  if (counts.inequalities > 0) {
    PetscCall(assemble(problem, picks.inequalities, inequalities));
    PetscCall(TaoSetInequalityConstraintsRoutine(tao, inequalities.values, evaluate, &inequalities));
    PetscCall(
        TaoSetJacobianInequalityRoutine(tao, inequalities.jacobian, inequalities.jacobian, refill, &inequalities));
  }
  PetscFunctionReturn(0);
}

PetscErrorCode get_multipliers(Tao tao, const Constraints& equalities, const Constraints& inequalities, Vec lambda) {
  PetscBool is_almm;
  TaoALMMType formulation = TAO_ALMM_PHR;
  Vec of_equalities, of_inequalities;
  PetscFunctionBeginUser;
  PetscCall(PetscObjectTypeCompare((PetscObject)tao, TAOALMM, &is_almm));
  if (is_almm) {
    PetscCall(TaoALMMGetType(tao, &formulation));
    PetscCall(TaoALMMGetMultipliers(tao, &of_equalities));
    of_inequalities = of_equalities;  // almm was given only one kind of constraint.
  } else {
    PetscCall(TaoGetDualVariables(tao, &of_equalities, &of_inequalities));
  }
  PetscCall(VecSet(lambda, 0));
  PetscCall(add_multipliers(equalities, 1, of_equalities, lambda));
  PetscCall(add_multipliers(inequalities, formulation == TAO_ALMM_CLASSIC ? 1 : -1, of_inequalities, lambda));
  PetscFunctionReturn(0);
}

PetscErrorCode destroy(Constraints& constraints) {
  PetscFunctionBeginUser;
  for (Mat* matrix : {&constraints.S, &constraints.SA, &constraints.jacobian}) PetscCall(MatDestroy(matrix));
  for (Vec* vector : {&constraints.sides, &constraints.values}) PetscCall(VecDestroy(vector));
  PetscFunctionReturn(0);
}
