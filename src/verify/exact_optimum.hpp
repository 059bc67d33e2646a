#pragma once

#include "verify/kkt.hpp"

namespace qpforge::detail::verify {

/// Collective. Returns the measures of a point that meets the KKT conditions with no rounding at all, and nothing for
/// any other point. It is far quicker than measure_kkt(): stationarity is tested by a Fingerprint, so no term of Qx is
/// scattered or sent.
std::optional<KktMeasures> confirm_exact_optimum(Scan& scan, const Point& point, RowObservers observers);

}  // namespace qpforge::detail::verify
