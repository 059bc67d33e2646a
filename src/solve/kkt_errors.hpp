#pragma once

#include "qpforge/solve.hpp"

namespace qpforge::detail::solve {

/// |x|, where the size of a 0 is the change that would show in the last digit of p_j.
Vector sizes_of(const Problem& problem, const Vector& x);

/// Fills in the residuals of `result.solution`, from the problem alone. Returns the uncertainty that they leave in the
/// objective: Σ |λ_i (Ax − side)_i| over the objective's terms, or 0 if the problem is infeasible.
[[nodiscard]] double measure_kkt_errors(const Problem& problem, SolveResult& result);

/// The ray and z times the sides that they press on, which is negative for a certificate of infeasibility.
double certificate_value(const Problem& problem, const Solution& certificate);

}  // namespace qpforge::detail::solve
