#pragma once

#include <optional>
#include <string>

#include "qpforge/problem.hpp"
#include "verify/place_names.hpp"

namespace qpforge::detail::solve {

/// Throws ResourceError, with the figures, unless the dense factors fit in memory. It needs only the sizes, so that a
/// file can be refused before it is read.
void require_memory_to_solve(Index n, Index m, bool has_bounds);

/// Finds the first variable or row whose lower side exceeds its upper one, and returns an error to throw.
std::optional<verify::PlacedError> find_crossed_sides(const Problem& problem);

/// Throws InputError if two sides cross. The problem must have passed verify::validate_problem(), which allows sides to
/// cross.
void validate_for_solving(const Problem& problem);

}  // namespace qpforge::detail::solve
