#pragma once

#include "families/family.hpp"

namespace qpforge::detail::assembly {

/// The size of an instance, predicted in well under a second at any n.
struct Forecast : families::Cost {
  Index n = 0;
  Index m = 0;
  double vector_entries = 0;  ///< Over all float64 vectors: p, b, bounds, eigenvalues and the answer.
};

/// Call it before building a PlantedProblem, which may take the memory that this predicts. Throws InputError for a bad
/// recipe.
Forecast forecast(const Recipe& recipe);

}  // namespace qpforge::detail::assembly
