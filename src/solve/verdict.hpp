#pragma once

#include "qpforge/solve.hpp"
#include "store/source.hpp"

namespace qpforge::detail::solve {

/// qpforge::solve(): runs the method, and returns only a verdict that the problem's own numbers bear out.
SolveResult solve_or_refuse(const Problem& problem, const std::function<void(const Step&)>& on_step = {});
/// The same for a problem that was loaded from `source`, whose names its refusals then use.
SolveResult solve_or_refuse(const Problem& problem, const store::Source& source,
                            const std::function<void(const Step&)>& on_step);

}  // namespace qpforge::detail::solve
