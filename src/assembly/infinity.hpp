#pragma once

#include "families/family.hpp"

// --infinity, which writes a large number where a variable has no bound.
namespace qpforge::detail::assembly {

/// Throws InputError if the large number that --infinity writes for a missing bound could cut into x or its true
/// bounds.
void check_infinity(const families::ResolvedRecipe& resolved, const families::Family& family);

void replace_infinities(families::RowBatch& batch, double stand_in);

}  // namespace qpforge::detail::assembly
