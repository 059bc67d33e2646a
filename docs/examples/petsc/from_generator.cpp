// Each rank builds its own rows from the recipe, with no instance file and no messages.
#include <algorithm>
#include <qpforge/errors.hpp>
#include <qpforge/generate.hpp>
#include <vector>

#include "steps.hpp"

namespace {

// Returns this rank's range of rows, as PETSc would share them out.
qpforge::Range own_share(qpforge::Index total) {
  int rank = 0, ranks = 1;
  MPI_Comm_rank(PETSC_COMM_WORLD, &rank);
  MPI_Comm_size(PETSC_COMM_WORLD, &ranks);
  const auto start = [&](qpforge::Index of) { return of * (total / ranks) + std::min(of, total % ranks); };
  return {start(rank), start(rank + 1)};
}

PetscErrorCode create_matrix(const qpforge::SparseMatrix& rows, Mat* matrix) {
  PetscFunctionBeginUser;
  PetscCheck(std::max<qpforge::Index>(rows.cols(), rows.nonZeros()) <= PETSC_MAX_INT, PETSC_COMM_SELF, PETSC_ERR_SUP,
             "this needs a PETSc that was configured --with-64-bit-indices");
  const std::vector<PetscInt> starts(rows.outerIndexPtr(), rows.outerIndexPtr() + rows.rows() + 1);
  const std::vector<PetscInt> columns(rows.innerIndexPtr(), rows.innerIndexPtr() + rows.nonZeros());
  PetscCall(MatCreate(PETSC_COMM_WORLD, matrix));
  PetscCall(MatSetSizes(*matrix, rows.rows(), PETSC_DECIDE, PETSC_DETERMINE, rows.cols()));
  PetscCall(MatSetType(*matrix, MATAIJ));
  // The first call works on one rank, and the second on more.
  PetscCall(MatSeqAIJSetPreallocationCSR(*matrix, starts.data(), columns.data(), rows.valuePtr()));
  PetscCall(MatMPIAIJSetPreallocationCSR(*matrix, starts.data(), columns.data(), rows.valuePtr()));
  PetscFunctionReturn(0);
}

// A vector that the instance lacks is empty, and is filled with `absent`.
PetscErrorCode fill(const qpforge::Vector& own, PetscScalar absent, Vec vector) {
  PetscScalar* entries;
  PetscFunctionBeginUser;
  PetscCall(VecSet(vector, absent));
  PetscCall(VecGetArray(vector, &entries));
  std::copy(own.begin(), own.end(), entries);
  PetscCall(VecRestoreArray(vector, &entries));
  PetscFunctionReturn(0);
}

}  // namespace

PetscErrorCode generate_problem(const char* recipe, Problem& problem) try {
  PetscFunctionBeginUser;
  qpforge::Generator generator(qpforge::read_recipe(recipe));
  const qpforge::VariableRows variables = generator.variables(own_share(generator.n()));
  const qpforge::ConstraintRows constraints = generator.constraints(own_share(generator.m()));
  PetscCall(create_matrix(variables.Q, &problem.Q));
  PetscCall(create_matrix(constraints.A, &problem.A));
  PetscCall(create_vectors(problem));
  PetscCall(fill(variables.p, 0, problem.p));
  PetscCall(fill(variables.lb, -INFINITY, problem.lb));
  PetscCall(fill(variables.ub, INFINITY, problem.ub));
  PetscCall(fill(constraints.b_lower, -INFINITY, problem.b_lower));
  PetscCall(fill(constraints.b, INFINITY, problem.b));
  problem.equalities = generator.equalities();
  PetscCallMPI(
      MPI_Allreduce(&variables.objective_constant, &problem.constant, 1, MPI_DOUBLE, MPI_SUM, PETSC_COMM_WORLD));
  PetscFunctionReturn(0);
} catch (const qpforge::Error& error) {
  SETERRQ(PETSC_COMM_SELF, PETSC_ERR_USER_INPUT, "%s", error.what());
}
