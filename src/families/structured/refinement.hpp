#pragma once

#include "families/structured/parameters.hpp"

namespace qpforge::detail::families {

struct Refinement {
  Recipe recipe;
  std::string shortfall{};  ///< A warning, if the lengths are shorter than n asks for.
};

/// Sets the lengths that --refine ties to n. If a double has too few digits for those, they are the lengths of the
/// largest power of two below n for which it has enough. The result does not depend on --step.
Refinement refine(MakeStructure make, const std::vector<Parameter>& parameters, const ResolvedRecipe& resolved);

}  // namespace qpforge::detail::families
