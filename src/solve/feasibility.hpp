#pragma once

#include <optional>

#include "qpforge/problem.hpp"

namespace qpforge::detail::solve {

/// A violation that is small beside a row's terms at x may still be a contradiction, since a large x makes the terms
/// large. Returns nothing if x, or a point close to it, meets the rows up to their own rounding, and a certificate if
/// no point does. Throws CheckFailed if it finds neither.
std::optional<Solution> hidden_infeasibility(const Problem& problem, const Vector& x);

}  // namespace qpforge::detail::solve
