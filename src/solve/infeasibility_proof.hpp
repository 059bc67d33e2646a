#pragma once

#include <optional>
#include <string_view>

#include "qpforge/errors.hpp"
#include "qpforge/solve.hpp"

namespace qpforge::detail::solve {

/// Returns the verdict "infeasible" if `verify` accepts the certificate's ray and z as a proof, and otherwise nothing.
/// The verdict has a warning if the proof holds only for data that differ in the last digits, as with rows that were
/// typed in decimals.
std::optional<SolveResult> prove_infeasible(const Problem& problem, Solution certificate);

/// Makes the error for a problem that double precision cannot decide.
CheckFailed too_close_to_call(std::string_view reason);

}  // namespace qpforge::detail::solve
