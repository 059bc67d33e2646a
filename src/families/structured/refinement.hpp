#pragma once

#include "families/structured/parameters.hpp"

namespace qpforge::detail::families {

/// A recipe in which --refine has set the lengths.
struct Refinement {
  Recipe recipe;
  std::string warning{};  ///< Empty unless the lengths are shorter than n asks for.
};

/// Sets the lengths that --refine ties to n. If a double has too few digits for those, it takes the lengths of the
/// largest power of two below n for which a double has enough. The result does not depend on --step.
Refinement refine(MakeStructure make, const std::vector<Parameter>& parameters, const ResolvedRecipe& resolved);

}  // namespace qpforge::detail::families
