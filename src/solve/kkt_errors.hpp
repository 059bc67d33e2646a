#pragma once

#include "qpforge/solve.hpp"

namespace qpforge {

/// Fills in the residuals of `result.solution`, from the problem alone.
void measure_kkt_errors(const Problem& problem, SolveResult& result);

/// Σ |λ_i (Ax − b)_i| over the objective's terms: to first order, what removing the rows' residuals would change.
double objective_uncertainty(const Problem& problem, const Solution& optimum);

/// bᵀray + lbᵀmin(z, 0) + ubᵀmax(z, 0), which is negative for a certificate of infeasibility.
double certificate_value(const Problem& problem, const Solution& certificate);

}  // namespace qpforge
