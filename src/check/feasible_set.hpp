#pragma once

#include "verify/scan.hpp"

namespace qpforge::detail::check {

enum class FeasibleSet { has_a_point, empty, unknown };

/// Collective. Asks our own solver, if the constraints are few enough for it.
FeasibleSet examine_feasible_set(verify::Scan& scan);

}  // namespace qpforge::detail::check
