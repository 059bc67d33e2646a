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

// The vector is spread over the ranks as `layout` is. An absent one is zero.
static PetscErrorCode load_vector(PetscViewer file, const char* name, Vec layout, Vec* vector) {
  PetscBool present;
  PetscFunctionBeginUser;
  PetscCall(VecDuplicate(layout, vector));
  PetscCall(VecZeroEntries(*vector));
  PetscCall(PetscObjectSetName((PetscObject)*vector, name));
  PetscCall(PetscViewerHDF5HasDataset(file, name, &present));
  if (present) PetscCall(VecLoad(*vector, file));
  PetscFunctionReturn(0);
}

int main(int argc, char** argv) {
  char path[PETSC_MAX_PATH_LEN];
  PetscBool has_path;
  PetscViewer file;
  Mat Q, A;
  Vec gradient, row_values, p, b, x, lambda, z;
  PetscScalar quadratic, linear;
  PetscReal stationarity, violation;

  PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
  PetscCall(PetscOptionsGetString(NULL, NULL, "-f", path, sizeof path, &has_path));
  PetscCheck(has_path, PETSC_COMM_WORLD, PETSC_ERR_USER, "usage: load -f instance.h5");

  PetscCall(PetscViewerHDF5Open(PETSC_COMM_WORLD, path, FILE_MODE_READ, &file));
  PetscCall(load_matrix(file, "Q", &Q));
  PetscCall(load_matrix(file, "A", &A));
  PetscCall(MatCreateVecs(A, &gradient, &row_values));
  PetscCall(load_vector(file, "p", gradient, &p));
  PetscCall(load_vector(file, "b", row_values, &b));
  PetscCall(PetscViewerHDF5PushGroup(file, "/solution"));
  PetscCall(load_vector(file, "x", gradient, &x));
  PetscCall(load_vector(file, "lambda", row_values, &lambda));
  PetscCall(load_vector(file, "z", gradient, &z));
  PetscCall(PetscViewerHDF5PopGroup(file));
  PetscCall(PetscViewerDestroy(&file));

  PetscCall(MatMult(Q, x, gradient));
  PetscCall(VecDot(x, gradient, &quadratic));
  PetscCall(VecDot(x, p, &linear));
  PetscCall(MatMultTransposeAdd(A, lambda, gradient, gradient));
  PetscCall(VecAXPBYPCZ(gradient, 1, 1, 1, p, z));
  PetscCall(VecNorm(gradient, NORM_INFINITY, &stationarity));
  PetscCall(MatMult(A, x, row_values));
  PetscCall(VecAXPY(row_values, -1, b));
  PetscCall(VecMax(row_values, NULL, &violation));
  PetscCall(PetscPrintf(PETSC_COMM_WORLD, "objective %.17g\nstationarity %g\nviolation %g\n",
                        (double)(quadratic / 2 + linear), (double)stationarity, (double)PetscMax(violation, 0)));

  Vec vectors[] = {gradient, row_values, p, b, x, lambda, z};
  for (size_t k = 0; k < sizeof vectors / sizeof *vectors; ++k) PetscCall(VecDestroy(&vectors[k]));
  PetscCall(MatDestroy(&Q));
  PetscCall(MatDestroy(&A));
  PetscCall(PetscFinalize());
  return 0;
}
