#pragma once

#include "families/family.hpp"

namespace qpforge::detail::assembly {

/// The size of an instance, predicted in well under a second at any n.
struct Forecast : families::Cost {
  Index n = 0;
  Index m = 0;
  /// The total length of all float64 vectors: p, b, the bounds, the eigenvalues and the answer.
  double vector_entries = 0;
};

/// A recipe's family and its predicted size, before the family has built its large tables. A caller can thus refuse an
/// instance that is too large before a PlantedProblem takes the memory.
struct SizedFamily {
  /// Throws InputError if the family cannot be built from the recipe.
  explicit SizedFamily(families::ResolvedRecipe resolved);

  std::unique_ptr<const families::ResolvedRecipe> recipe;  ///< Lives on the heap, since the family refers to it.
  std::unique_ptr<families::Family> family;
  Forecast size;
};

}  // namespace qpforge::detail::assembly
