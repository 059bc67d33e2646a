#pragma once

#include "verify/kkt.hpp"

namespace qpforge::detail::check {

/// The vector with the entries in `range` negated. An absent one stays absent.
verify::VectorReader negated_in(const verify::VectorReader& vector, Range range);

/// Collective. Tries the multipliers in the other usual conventions, and says so if one fits far better than
/// `as_given`.
std::optional<std::string> sign_convention_hint(verify::Scan& scan, const verify::Point& point,
                                                const verify::KktMeasures& as_given);

}  // namespace qpforge::detail::check
