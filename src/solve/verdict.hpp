#pragma once

#include "qpforge/solve.hpp"
#include "store/source.hpp"

namespace qpforge::detail::solve {

/// Runs the dual method, and returns its verdict only if the residuals or the certificate confirm it. Otherwise it
/// throws CheckFailed. This is the core of qpforge::solve().
SolveResult solve_or_refuse(const Problem& problem, const std::function<void(const Step&)>& on_step = {});
/// Solves a problem that was loaded from `source`, and uses the source's names in the messages of errors.
SolveResult solve_or_refuse(const Problem& problem, const store::Source& source,
                            const std::function<void(const Step&)>& on_step);

}  // namespace qpforge::detail::solve
