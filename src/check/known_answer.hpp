#pragma once

#include "check/reference.hpp"

// Uses the answer that an instance stores to grade a solver's answer. The functions that take a Scan are collective.
namespace qpforge::detail::check {

/// The optimal value that the instance claims. The kind is `unknown` if it claims none.
Reference claimed_optimum(const store::Description& instance);

/// Computes the objective at the instance's own x, which recovers the digits that a large constant took from the claim.
/// An instance that was edited, or that holds a solver's answer, can claim a false optimum. So unless `is_trusted`, its
/// answer must meet the KKT conditions, or the result is `unknown`.
Reference evaluate_known_answer(verify::Scan& scan, bool is_trusted, double tolerance);

/// Adds the errors in x and in the multipliers to the grade, where the instance claims that those are unique.
void report_distances(verify::Scan& scan, const verify::Point& point, Grade& grade);

}  // namespace qpforge::detail::check
