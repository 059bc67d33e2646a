#pragma once

#include "check/assessment.hpp"

namespace qpforge::detail::check {

/// Adds the assessment's measures and outcomes to the grade, with its KKT error.
void record(const Assessment& found, Grade& grade);

/// Collective. Completes the grade of an answer that claims an optimum, from what was `found` of its point. The
/// instance's own answer is used, and is first tested unless it `is_trusted`. Without one, a reference is sought.
void judge_optimality(verify::Scan& scan, const verify::Point& point, const Assessment& found, bool is_trusted,
                      Grade& grade);

}  // namespace qpforge::detail::check
