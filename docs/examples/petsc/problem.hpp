#pragma once

#include <petscmat.h>

#include <initializer_list>

// Minimise ½xᵀQx + pᵀx + constant subject to b_lower ≤ Ax ≤ b and lb ≤ x ≤ ub. The first `equalities` rows have b for
// both sides, whatever b_lower holds there. Each rank has a range of the rows of Q and of A.
struct Problem {
  Mat Q = nullptr, A = nullptr;
  Vec p = nullptr, lb = nullptr, ub = nullptr;
  Vec b_lower = nullptr, b = nullptr;
  PetscInt equalities = 0;
  PetscReal constant = 0;
};

// Gives the vectors the layout of A.
inline PetscErrorCode create_vectors(Problem& problem) {
  PetscFunctionBeginUser;
  PetscCall(MatCreateVecs(problem.A, &problem.p, &problem.b));
  PetscCall(MatCreateVecs(problem.A, &problem.lb, &problem.b_lower));
  PetscCall(MatCreateVecs(problem.A, &problem.ub, nullptr));
  PetscFunctionReturn(0);
}

inline PetscErrorCode destroy(Problem& problem) {
  PetscFunctionBeginUser;
  for (Mat* matrix : {&problem.Q, &problem.A}) PetscCall(MatDestroy(matrix));
  for (Vec* vector : {&problem.p, &problem.lb, &problem.ub, &problem.b_lower, &problem.b})
    PetscCall(VecDestroy(vector));
  PetscFunctionReturn(0);
}
