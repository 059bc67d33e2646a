#pragma once

#include "families/family.hpp"

namespace qpforge::detail::families {

/// The families that --family can name, with the default first.
const std::vector<FamilyKind>& all_families();

/// Every option that a recipe can have: those of recipe::all_options(), then the families' own, each once.
const std::vector<recipe::Option>& recipe_options();

/// The names of the families that have `option` among their own options.
std::vector<std::string_view> owners_of(std::string_view option);

/// The family that a recipe names, or the twin if it has a problem. Throws InputError for an unknown name.
const FamilyKind& kind_of(const Recipe& recipe);

}  // namespace qpforge::detail::families
