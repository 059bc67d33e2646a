// Solves a qpforge instance with PETSc's TAO, and writes an answer for `qpforge check`. No rank holds a whole matrix.
#include "steps.hpp"

constexpr char usage[] =
    "usage: tao_solve (-instance FILE.h5 | -recipe FILE.cfg) -solution ANSWER.h5 [TAO's options]\n";

int main(int argc, char** argv) {
  char instance[PETSC_MAX_PATH_LEN] = "", recipe[PETSC_MAX_PATH_LEN] = "", solution[PETSC_MAX_PATH_LEN] = "";
  Problem problem;
  Vec x, lambda;
  PetscCall(PetscInitialize(&argc, &argv, nullptr, usage));
  PetscCall(PetscOptionsGetString(nullptr, nullptr, "-instance", instance, sizeof instance, nullptr));
  PetscCall(PetscOptionsGetString(nullptr, nullptr, "-recipe", recipe, sizeof recipe, nullptr));
  PetscCall(PetscOptionsGetString(nullptr, nullptr, "-solution", solution, sizeof solution, nullptr));
  if (!*instance == !*recipe || !*solution) {
    PetscCall(PetscFPrintf(PETSC_COMM_WORLD, stderr, usage));
    PetscCall(PetscFinalize());
    return 2;
  }

  PetscCall(*instance ? load_problem(instance, problem) : generate_problem(recipe, problem));
  PetscCall(MatCreateVecs(problem.A, &x, &lambda));
  PetscCall(solve(problem, x, lambda));
  PetscCall(write_answer(solution, problem, x, lambda));

  for (Vec* vector : {&x, &lambda}) PetscCall(VecDestroy(vector));
  PetscCall(destroy(problem));
  PetscCall(PetscFinalize());
  return 0;
}
