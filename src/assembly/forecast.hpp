#pragma once

#include "families/family.hpp"

namespace qpforge::detail::assembly {

/// The size of an instance, predicted in well under a second at any n.
struct Forecast : families::Cost {
  Index n = 0;
  Index m = 0;
  double vector_entries = 0;  ///< Over all float64 vectors: p, b, bounds, eigenvalues and the answer.
};

/// A recipe's family, which has not yet built its large tables. A caller can refuse it by its size, before a
/// PlantedProblem takes the memory.
struct SizedFamily {
  /// Throws InputError.
  explicit SizedFamily(families::ResolvedRecipe resolved);

  std::unique_ptr<const families::ResolvedRecipe> recipe;  ///< On the heap, since the family refers to it.
  std::unique_ptr<families::Family> family;
  Forecast size;
};

}  // namespace qpforge::detail::assembly
