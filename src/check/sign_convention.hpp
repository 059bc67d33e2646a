#pragma once

#include "verify/kkt.hpp"

namespace qpforge::detail::check {

/// Returns a reader of the vector with the entries in `range` negated. An absent vector stays absent.
verify::VectorReader negate_range(const verify::VectorReader& vector, Range range);

/// Collective. Tries the multipliers in the other usual sign conventions, and returns a hint if one fits far better
/// than `as_given`.
std::optional<std::string> sign_convention_hint(verify::Scan& scan, const verify::Point& point,
                                                const verify::KktMeasures& as_given);

}  // namespace qpforge::detail::check
