#pragma once

#include "solve/active_set.hpp"

namespace qpforge::detail::solve {

/// Applies iterative refinement, with residuals in twice the precision. It makes x and the multipliers those of the
/// active set to about their last digit, whatever errors the steps have gathered. A multiplier may come out negative.
void refine(ActiveSet& set);

}  // namespace qpforge::detail::solve
