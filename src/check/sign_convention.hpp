#pragma once

#include "verify/kkt.hpp"

namespace qpforge {

/// Collective. Tries the multipliers in the other usual conventions, and says so if one fits far better than
/// `as_given`.
std::optional<std::string> sign_convention_hint(Scan& scan, const Point& point, const KktMeasures& as_given);

}  // namespace qpforge
