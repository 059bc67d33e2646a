#pragma once

#include "families/structured/parameters.hpp"

namespace qpforge::detail::families {

/// Makes a Family of a structure, and applies the recipe's --refine, --shuffle, --weakly-active, --step and --status to
/// it. Throws InputError.
std::unique_ptr<Family> structured_family(MakeStructure make, const std::vector<Parameter>& parameters,
                                          const ResolvedRecipe& resolved);

}  // namespace qpforge::detail::families
