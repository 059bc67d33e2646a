#pragma once

#include <array>

#include "check/answer.hpp"
#include "qpforge/check.hpp"

namespace qpforge::detail::check {

/// The names of all measures, in the order in which they are shown.
inline constexpr std::array measure_names{"primal_residual", "dual_residual",   "duality_gap",
                                          "multiplier_sign", "complementarity", "objective_error",
                                          "x_error",         "lambda_error",    "certificate"};

/// Collective. Grades an answer to the scan's instance. Throws InputError for a bad criterion, a malformed instance, or
/// a Q that is asymmetric beyond rounding.
Grade grade_answer(verify::Scan& scan, const Answer& answer, const Criterion& criterion);

}  // namespace qpforge::detail::check
