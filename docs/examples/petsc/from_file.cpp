// PETSc reads an instance file as it is, each rank its own rows. This needs nothing of qpforge's library.
#include <petscviewerhdf5.h>

#include "steps.hpp"

namespace {

// MatLoad takes a group with MATLAB_sparse for a MATLAB matrix, and reads its columns as rows. Here they are the rows.
PetscErrorCode load_matrix(PetscViewer file, const char* name, Mat* matrix) {
  PetscFunctionBeginUser;
  PetscCall(MatCreate(PETSC_COMM_WORLD, matrix));
  PetscCall(MatSetType(*matrix, MATAIJ));
  PetscCall(PetscObjectSetName((PetscObject)*matrix, name));
  PetscCall(MatLoad(*matrix, file));
  PetscFunctionReturn(0);
}

// A vector that the file lacks is filled with `absent`.
PetscErrorCode load_vector(PetscViewer file, const char* name, PetscScalar absent, Vec vector) {
  PetscBool present;
  PetscFunctionBeginUser;
  PetscCall(VecSet(vector, absent));
  PetscCall(PetscObjectSetName((PetscObject)vector, name));
  PetscCall(PetscViewerHDF5HasDataset(file, name, &present));
  if (present) PetscCall(VecLoad(vector, file));
  PetscFunctionReturn(0);
}

}  // namespace

PetscErrorCode load_problem(const char* instance, Problem& problem) {
  PetscViewer file;
  PetscInt version = 1;
  PetscFunctionBeginUser;
  PetscCall(PetscViewerHDF5Open(PETSC_COMM_WORLD, instance, FILE_MODE_READ, &file));
  PetscCall(PetscViewerHDF5ReadAttribute(file, "/", "format_version", PETSC_INT, &version, &version));
  PetscCheck(version <= 2, PETSC_COMM_WORLD, PETSC_ERR_FILE_UNEXPECTED, "%s has a format newer than 2", instance);
  PetscCall(PetscViewerHDF5ReadAttribute(file, "/", "equalities", PETSC_INT, &problem.equalities, &problem.equalities));
  PetscCall(
      PetscViewerHDF5ReadAttribute(file, "/", "objective_constant", PETSC_REAL, &problem.constant, &problem.constant));
  PetscCall(load_matrix(file, "Q", &problem.Q));
  PetscCall(load_matrix(file, "A", &problem.A));
  PetscCall(create_vectors(problem));
  PetscCall(load_vector(file, "p", 0, problem.p));
  PetscCall(load_vector(file, "lb", -INFINITY, problem.lb));
  PetscCall(load_vector(file, "ub", INFINITY, problem.ub));
  PetscCall(load_vector(file, "b_lower", -INFINITY, problem.b_lower));
  PetscCall(load_vector(file, "b", INFINITY, problem.b));
  PetscCall(PetscViewerDestroy(&file));
  PetscFunctionReturn(0);
}
