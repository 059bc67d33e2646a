// Loads a qpforge instance in parallel with PETSc, and evaluates the planted optimum on it.
//   mpicc load.c -o load $(pkg-config --cflags --libs petsc hdf5-openmpi)
//   mpirun -n 4 ./load -f instance.h5
#include <petscmat.h>
#include <petscviewerhdf5.h>

// MatLoad takes a group with MATLAB_sparse for a MATLAB matrix, and reads its columns as rows. Here they are the rows.
static PetscErrorCode load_matrix(PetscViewer file, const char* name, Mat* matrix) {
  PetscFunctionBeginUser;
  PetscCall(MatCreate(PETSC_COMM_WORLD, matrix));
  PetscCall(MatSetType(*matrix, MATAIJ));
  PetscCall(PetscObjectSetName((PetscObject)*matrix, name));
  PetscCall(MatLoad(*matrix, file));
  PetscFunctionReturn(0);
}

// The vector is spread over the ranks as `layout` is. An absent one is filled with `absent`.
static PetscErrorCode load_vector(PetscViewer file, const char* name, Vec layout, PetscScalar absent, Vec* vector) {
  PetscBool present;
  PetscFunctionBeginUser;
  PetscCall(VecDuplicate(layout, vector));
  PetscCall(VecSet(*vector, absent));
  PetscCall(PetscObjectSetName((PetscObject)*vector, name));
  PetscCall(PetscViewerHDF5HasDataset(file, name, &present));
  if (present) PetscCall(VecLoad(*vector, file));
  PetscFunctionReturn(0);
}

// The first `equalities` rows have b for both sides, whatever b_lower holds there.
static PetscErrorCode measure_violation(Vec row_values, Vec b_lower, Vec b, PetscInt equalities, PetscReal* violation) {
  const PetscScalar *values, *lows, *highs;
  PetscInt first, end;
  PetscReal own = 0;
  PetscFunctionBeginUser;
  PetscCall(VecGetOwnershipRange(b, &first, &end));
  PetscCall(VecGetArrayRead(row_values, &values));
  PetscCall(VecGetArrayRead(b_lower, &lows));
  PetscCall(VecGetArrayRead(b, &highs));
  for (PetscInt k = 0; k < end - first; ++k) {
    const PetscScalar low = first + k < equalities ? highs[k] : lows[k];
    own = PetscMax(own, PetscMax(low - values[k], values[k] - highs[k]));
  }
  PetscCall(VecRestoreArrayRead(row_values, &values));
  PetscCall(VecRestoreArrayRead(b_lower, &lows));
  PetscCall(VecRestoreArrayRead(b, &highs));
  PetscCallMPI(MPI_Allreduce(&own, violation, 1, MPIU_REAL, MPIU_MAX, PETSC_COMM_WORLD));
  PetscFunctionReturn(0);
}

int main(int argc, char** argv) {
  char path[PETSC_MAX_PATH_LEN];
  PetscBool has_path;
  PetscViewer file;
  Mat Q, A;
  Vec gradient, row_values, p, b, b_lower, x, lambda, z;
  PetscScalar quadratic, linear;
  PetscReal stationarity, violation, constant = 0;
  PetscInt equalities = 0;

  PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
  PetscCall(PetscOptionsGetString(NULL, NULL, "-f", path, sizeof path, &has_path));
  PetscCheck(has_path, PETSC_COMM_WORLD, PETSC_ERR_USER, "usage: load -f instance.h5");

  PetscCall(PetscViewerHDF5Open(PETSC_COMM_WORLD, path, FILE_MODE_READ, &file));
  PetscCall(load_matrix(file, "Q", &Q));
  PetscCall(load_matrix(file, "A", &A));
  PetscCall(MatCreateVecs(A, &gradient, &row_values));
  PetscCall(load_vector(file, "p", gradient, 0, &p));
  PetscCall(load_vector(file, "b", row_values, 0, &b));
  PetscCall(load_vector(file, "b_lower", row_values, -INFINITY, &b_lower));
  PetscCall(PetscViewerHDF5ReadAttribute(file, "/", "equalities", PETSC_INT, &equalities, &equalities));
  PetscCall(PetscViewerHDF5ReadAttribute(file, "/", "objective_constant", PETSC_REAL, &constant, &constant));
  PetscCall(PetscViewerHDF5PushGroup(file, "/solution"));
  PetscCall(load_vector(file, "x", gradient, 0, &x));
  PetscCall(load_vector(file, "lambda", row_values, 0, &lambda));
  PetscCall(load_vector(file, "z", gradient, 0, &z));
  PetscCall(PetscViewerHDF5PopGroup(file));
  PetscCall(PetscViewerDestroy(&file));

  PetscCall(MatMult(Q, x, gradient));
  PetscCall(VecDot(x, gradient, &quadratic));
  PetscCall(VecDot(x, p, &linear));
  PetscCall(MatMultTransposeAdd(A, lambda, gradient, gradient));
  PetscCall(VecAXPBYPCZ(gradient, 1, 1, 1, p, z));
  PetscCall(VecNorm(gradient, NORM_INFINITY, &stationarity));
  PetscCall(MatMult(A, x, row_values));
  PetscCall(measure_violation(row_values, b_lower, b, equalities, &violation));
  PetscCall(PetscPrintf(PETSC_COMM_WORLD, "objective %.17g\nstationarity %g\nviolation %g\n",
                        (double)(quadratic / 2 + linear + constant), (double)stationarity, (double)violation));

  Vec vectors[] = {gradient, row_values, p, b, b_lower, x, lambda, z};
  for (size_t k = 0; k < sizeof vectors / sizeof *vectors; ++k) PetscCall(VecDestroy(&vectors[k]));
  PetscCall(MatDestroy(&Q));
  PetscCall(MatDestroy(&A));
  PetscCall(PetscFinalize());
  return 0;
}
