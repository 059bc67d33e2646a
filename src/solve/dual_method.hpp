#pragma once

#include "qpforge/solve.hpp"

namespace qpforge::detail::solve {

/// Runs the iteration of Goldfarb and Idnani on a problem that has been validated. The residuals are left unmeasured.
SolveResult run_dual_method(const Problem& problem, const std::function<void(const Step&)>& on_step);

}  // namespace qpforge::detail::solve
