#pragma once

#include <optional>
#include <string_view>

#include "qpforge/errors.hpp"
#include "qpforge/solve.hpp"

namespace qpforge::detail::solve {

/// The verdict "infeasible", if `verify` takes the certificate's ray and z for proof. It comes with a warning if they
/// prove that only of data that differ in the last digits, as with rows that were typed in decimals.
std::optional<SolveResult> proven_infeasible(const Problem& problem, Solution certificate);

CheckFailed too_close_to_call(std::string_view reason);

}  // namespace qpforge::detail::solve
