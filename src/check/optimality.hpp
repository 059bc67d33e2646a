#pragma once

#include "check/assessment.hpp"

namespace qpforge::detail::check {

/// Adds the assessment's measures and outcomes to the grade, with its KKT error.
void record_assessment(const Assessment& found, Grade& grade);

/// Collective. Completes the grade of an answer that claims an optimum, given the assessment `found` of its point. The
/// objective is compared with that of the instance's own answer, which is first tested unless `is_trusted`. If the
/// instance has no answer, a reference value is computed where possible.
void judge_optimality(verify::Scan& scan, const verify::Point& point, const Assessment& found, bool is_trusted,
                      Grade& grade);

}  // namespace qpforge::detail::check
