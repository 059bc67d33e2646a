#pragma once

#include "solve/conflict.hpp"

// From the solver's one list of constraints back to the problem's rows and bounds.
namespace qpforge::detail::solve {

Solution optimal_answer(const ActiveSet& set);
Solution infeasible_answer(const ActiveSet& set, const std::vector<WeightedSide>& certificate);

}  // namespace qpforge::detail::solve
