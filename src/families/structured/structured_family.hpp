#pragma once

#include "families/family.hpp"
#include "families/structured/structure.hpp"

namespace qpforge::detail::families {

/// Gives a structure by ranges of rows, with the recipe's --shuffle, --weakly-active and --status. Throws InputError.
std::unique_ptr<Family> structured_family(std::unique_ptr<Structure> structure, const Recipe& resolved);

}  // namespace qpforge::detail::families
