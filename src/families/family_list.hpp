#pragma once

#include "families/family.hpp"

namespace qpforge::detail::families {

/// Those that --family names. The default comes first.
const std::vector<FamilyKind>& all_families();

/// Every option that a recipe can have: those of recipe::all_options(), then the families' own, each once.
const std::vector<recipe::Option>& recipe_options();

/// The families that have this option of their own.
std::vector<std::string_view> owners_of(std::string_view option);

/// Checks a recipe, applies its preset and fills in its defaults. Throws InputError.
Recipe resolve(const Recipe& recipe);

/// The resolved recipe must outlive the family. Throws InputError.
std::unique_ptr<Family> build(const Recipe& resolved);

}  // namespace qpforge::detail::families
