#pragma once

#include "qpforge/solve.hpp"

namespace qpforge::detail::solve {

/// How near an answer is to the KKT conditions. Both figures are 0 for a certificate, which is proven before it is
/// returned.
struct Accuracy {
  double residuals = 0;  ///< The largest ratio of an entry of a residual to the size of its own terms.
  double objective = 0;  ///< The size of the duality gap's terms, divided by the size of the objective's terms.
};

/// Fills in the residuals of `result.solution`, as `verify` measures them. For the Accuracy that it returns, the
/// answer's smallest entries count as 0 until `residuals` is at most `enough`.
[[nodiscard]] Accuracy measure_kkt_errors(const Problem& problem, double enough, SolveResult& result);

/// The sum of the ray and z times the sides that they press on, which is negative for a certificate of infeasibility.
double certificate_value(const Problem& problem, const Solution& certificate);

}  // namespace qpforge::detail::solve
