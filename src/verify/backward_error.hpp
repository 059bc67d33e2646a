#pragma once

#include "verify/kkt.hpp"

namespace qpforge::detail::verify {

/// Collective. Returns the measures with the least componentwise backward error: either `found`, which are those of the
/// point, or those of the point with its smallest entries set to 0. A solver leaves noise where the answer has zeros,
/// and a row whose terms are all noise has a residual as large as they are. The search stops once the backward error is
/// at most `enough`.
KktMeasures measure_without_noise(Scan& scan, const Point& point, const KktMeasures& found, double enough);

/// The largest ratio of an entry of any KKT residual to the size of that entry's own terms, plus the ratio's error
/// bound.
double componentwise_backward_error(const KktMeasures& found);

}  // namespace qpforge::detail::verify
