#pragma once

#include <string_view>

#include "qpforge/errors.hpp"
#include "qpforge/problem.hpp"

namespace qpforge::detail::solve {

/// Whether `verify` takes this ray and z for proof.
bool proves_infeasibility(const Problem& problem, const Solution& certificate);

CheckFailed too_close_to_call(std::string_view reason);

}  // namespace qpforge::detail::solve
