#pragma once

#include "families/structured/parameters.hpp"

namespace qpforge::detail::families {

/// Gives a structure by ranges of rows, with the recipe's --shuffle, --weakly-active, --step and --status.
/// Throws InputError.
std::unique_ptr<Family> structured_family(MakeStructure make, const std::vector<Parameter>& parameters,
                                          const ResolvedRecipe& resolved);

}  // namespace qpforge::detail::families
