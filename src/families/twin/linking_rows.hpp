#pragma once

#include "families/twin/copies.hpp"

namespace qpforge::detail::families {

/// A row that limits the sum of one variable over all copies, as a shared resource does. It is active.
struct LinkingRow {
  Index variable;
  double multiplier;  ///< Positive, and of three bits at most.
};

/// Variables that are off their bounds and appear in Q come first, since their rows are the surest to bind.
std::vector<LinkingRow> linking_rows_of(const Original& original, const Copies& copies, const ResolvedRecipe& resolved);

}  // namespace qpforge::detail::families
