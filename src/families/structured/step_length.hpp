#pragma once

#include "families/structured/parameters.hpp"

namespace qpforge::detail::families {

struct StepLength {
  double time = 0;
  std::string shortfall{};  ///< A warning, if no time changes as much as was asked.
};

/// The time in which a structure's active set changes by the recipe's --drift. It is measured on a sample of the
/// constraints, so a family needs no formula for it. It does not depend on --step, as long as there is one.
StepLength step_length(MakeStructure make, const Recipe& resolved);

}  // namespace qpforge::detail::families
