#pragma once

#include "verify/kkt.hpp"

namespace qpforge::detail::verify {

/// Collective. The measures that hold each entry of each residual best to its own terms: those that were `found` at the
/// point, or those of the point with its smallest entries set to 0. A solver leaves noise where the answer has zeros,
/// and a row whose terms are all noise has a residual as large as they are. The search ends at a share of `enough`.
KktMeasures measure_without_noise(Scan& scan, const Point& point, const KktMeasures& found, double enough);

/// The largest share that an entry of any residual has of its own terms, with its error.
double componentwise_error(const KktMeasures& found);

}  // namespace qpforge::detail::verify
