#pragma once

#include "problem.hpp"

// Each of these steps is collective, and has a file of its own.
PetscErrorCode load_problem(const char* instance, Problem& problem);
PetscErrorCode generate_problem(const char* recipe, Problem& problem);
PetscErrorCode solve(Problem& problem, Vec x, Vec lambda);  // The solver starts from x.
PetscErrorCode write_answer(const char* path, const Problem& problem, Vec x, Vec lambda);
