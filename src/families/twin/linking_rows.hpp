#pragma once

#include "families/twin/copies.hpp"

namespace qpforge::detail::families {

/// An active row that limits the sum of one variable over all copies, as a shared resource would.
struct LinkingRow {
  Index variable;
  double multiplier;  ///< A positive number with at most three significant bits.
};

/// Chooses the variables of the linking rows. It prefers those that are off their bounds and appear in Q, since their
/// rows are the surest to bind.
std::vector<LinkingRow> choose_linking_rows(const Original& original, const Copies& copies,
                                            const ResolvedRecipe& resolved);

}  // namespace qpforge::detail::families
