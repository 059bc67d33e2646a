#pragma once

#include "check/reference.hpp"

// What an instance's own answer says about another. The functions that take a Scan are collective.
namespace qpforge::detail::check {

/// The optimal value as the instance claims it, if it does.
Reference claimed_optimum(const store::Description& instance);

/// The objective at the instance's own x, which has the digits that a large constant took from the claim. An instance
/// that was edited, or that holds a solver's answer, can claim an optimum that is none. So unless it `is_trusted`, its
/// answer must meet the KKT conditions, or the result is unknown.
Reference evaluate_known_answer(verify::Scan& scan, bool is_trusted, double tolerance);

/// Adds the errors in x and in the multipliers to the grade, where the instance claims that those are unique.
void report_distances(verify::Scan& scan, const verify::Point& point, Grade& grade);

}  // namespace qpforge::detail::check
