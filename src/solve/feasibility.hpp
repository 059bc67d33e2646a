#pragma once

#include <optional>

#include "qpforge/solve.hpp"

namespace qpforge::detail::solve {

/// Tests whether the problem is infeasible although x seems to solve it. A violation that is small beside a row's terms
/// at x may still be a contradiction, since a large x makes the terms large. Returns nothing if x, or a point close to
/// it, meets the rows up to their own rounding, and the proven verdict if no point does. Throws CheckFailed if it finds
/// neither.
std::optional<SolveResult> find_hidden_infeasibility(const Problem& problem, const Vector& x);

}  // namespace qpforge::detail::solve
