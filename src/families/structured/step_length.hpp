#pragma once

#include "families/structured/parameters.hpp"

namespace qpforge::detail::families {

struct StepLength {
  double time = 0;        ///< The time that passes in one step of the sequence.
  std::string warning{};  ///< Empty unless no step can change as much of the active set as --drift asks for.
};

/// Finds the time in which the share --drift of a structure's active set changes. The change is measured on a sample of
/// the constraints, so a family needs no formula for it. The result is the same for every --step above 0.
StepLength measure_step_length(MakeStructure make, const Recipe& resolved);

}  // namespace qpforge::detail::families
