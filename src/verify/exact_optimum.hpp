#pragma once

#include "verify/kkt.hpp"

namespace qpforge::detail::verify {

/// Collective. The measures of a point that meets the KKT conditions with no rounding at all, or nothing for any other.
/// Far quicker than measure_kkt(): stationarity is tested by a fingerprint, so no term of Qx is scattered or sent.
std::optional<KktMeasures> confirm_exact_optimum(Scan& scan, const Point& point, RowObservers observers);

}  // namespace qpforge::detail::verify
