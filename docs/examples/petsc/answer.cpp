// Each rank writes its own part of the answer, in the form that `qpforge check` reads.
#include <petscviewerhdf5.h>

#include <cmath>

#include "steps.hpp"

namespace {

// z = -(Qx + p + Aᵀλ) at each variable within √|z| of the bound that z presses on, and 0 elsewhere. The root allows for
// an interior-point method, which stops short of its bounds.
PetscErrorCode bound_multipliers(const Problem& problem, Vec x, Vec lambda, Vec z) {
  const PetscScalar *point, *lb, *ub;
  PetscScalar* force;
  PetscInt own;
  PetscFunctionBeginUser;
  PetscCall(MatMultAdd(problem.Q, x, problem.p, z));
  PetscCall(MatMultTransposeAdd(problem.A, lambda, z, z));
  PetscCall(VecScale(z, -1));
  PetscCall(VecGetLocalSize(z, &own));
  PetscCall(VecGetArrayRead(x, &point));
  PetscCall(VecGetArrayRead(problem.lb, &lb));
  PetscCall(VecGetArrayRead(problem.ub, &ub));
  PetscCall(VecGetArray(z, &force));
  for (PetscInt j = 0; j < own; ++j) {
    const PetscScalar room = force[j] < 0 ? point[j] - lb[j] : ub[j] - point[j];
    if (room > std::sqrt(std::abs(force[j]))) force[j] = 0;
  }
  PetscCall(VecRestoreArrayRead(x, &point));
  PetscCall(VecRestoreArrayRead(problem.lb, &lb));
  PetscCall(VecRestoreArrayRead(problem.ub, &ub));
  PetscCall(VecRestoreArray(z, &force));
  PetscFunctionReturn(0);
}

}  // namespace

// A solution file is an HDF5 file with x, lambda and z in the group /solution.
PetscErrorCode write_answer(const char* path, const Problem& problem, Vec x, Vec lambda) {
  PetscViewer file;
  Vec z;
  PetscFunctionBeginUser;
  PetscCall(VecDuplicate(x, &z));
  PetscCall(bound_multipliers(problem, x, lambda, z));
  PetscCall(PetscObjectSetName((PetscObject)x, "x"));
  PetscCall(PetscObjectSetName((PetscObject)lambda, "lambda"));
  PetscCall(PetscObjectSetName((PetscObject)z, "z"));
  PetscCall(PetscViewerHDF5Open(PETSC_COMM_WORLD, path, FILE_MODE_WRITE, &file));
  PetscCall(PetscViewerHDF5PushGroup(file, "/solution"));
  for (Vec vector : {x, lambda, z}) PetscCall(VecView(vector, file));
  PetscCall(PetscViewerHDF5PopGroup(file));
  PetscCall(PetscViewerDestroy(&file));
  PetscCall(VecDestroy(&z));
  PetscFunctionReturn(0);
}
