#pragma once

#include "qpforge/solve.hpp"

namespace qpforge::detail::solve {

/// How near an answer is to the KKT conditions. Both are 0 for a certificate, which is proven before it is returned.
struct Accuracy {
  double residuals = 0;  ///< The largest share that an entry of a residual has of its own terms.
  double objective = 0;  ///< The terms of the duality gap, in magnitude, over those of the objective.
};

/// Fills in the residuals of `result.solution`, as `verify` measures them. Its noise is cleared until the residuals are
/// as small as is `enough`.
[[nodiscard]] Accuracy measure_kkt_errors(const Problem& problem, double enough, SolveResult& result);

/// The ray and z times the sides that they press on, which is negative for a certificate of infeasibility.
double certificate_value(const Problem& problem, const Solution& certificate);

}  // namespace qpforge::detail::solve
