#pragma once

#include "families/family.hpp"

namespace qpforge::detail::families {

/// Those that --family names. The default comes first.
const std::vector<FamilyKind>& all_families();

/// Every option that a recipe can have: those of recipe::all_options(), then the families' own, each once.
const std::vector<recipe::Option>& recipe_options();

/// The families that have this option of their own.
std::vector<std::string_view> owners_of(std::string_view option);

/// The family that a recipe names, or the twin if it has a problem. Throws InputError for an unknown name.
const FamilyKind& kind_of(const Recipe& recipe);

}  // namespace qpforge::detail::families
