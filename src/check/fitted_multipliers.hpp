#pragma once

#include "qpforge/problem.hpp"

namespace qpforge::detail::check {

/// A λ for a solver's answer that has only x. Throws InputError if the problem is too large for that.
Vector fitted_multipliers(const Problem& problem, const Vector& x);

}  // namespace qpforge::detail::check
