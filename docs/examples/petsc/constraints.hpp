#pragma once

#include <petsctao.h>

#include "problem.hpp"

// TAO takes equalities as c(x) = 0 and inequalities as c(x) ≥ 0. Each kind is c(x) = SAx - sides, where a row of S
// picks a row of A, with a sign. So a two-sided row is picked twice, and a free one never.
struct Constraints {  // All members are null if there is no constraint of this kind.
  Mat S = nullptr, SA = nullptr;
  Vec sides = nullptr;
  Mat jacobian = nullptr;  // TAO writes in this matrix and in the vector below.
  Vec values = nullptr;
};

struct RowCounts {
  PetscInt equalities = 0, inequalities = 0;
};

PetscErrorCode count_rows(const Problem& problem, RowCounts& counts);
PetscErrorCode set_constraints(Tao tao, const Problem& problem, RowCounts counts, Constraints& equalities,
                               Constraints& inequalities);
// Gets λ from TAO, with qpforge's signs: Qx + p + Aᵀλ + z = 0.
PetscErrorCode get_multipliers(Tao tao, const Constraints& equalities, const Constraints& inequalities, Vec lambda);
PetscErrorCode destroy(Constraints& constraints);
