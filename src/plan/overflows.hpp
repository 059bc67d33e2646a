#pragma once

#include <vector>

#include "assembly/forecast.hpp"
#include "qpforge/plan.hpp"

namespace qpforge::detail::plan {

/// Lists the matrices of a solver that would have 2^31 entries or more. docs/hard-instances.md says how each is
/// counted.
std::vector<Overflow> predict_overflows(const assembly::Forecast& size);

}  // namespace qpforge::detail::plan
