#pragma once

#include "solve/conflict.hpp"

namespace qpforge::detail::solve {

Solution optimal_answer(const ActiveSet& set);
Solution infeasible_answer(const ActiveSet& set, const std::vector<WeightedSide>& certificate);

}  // namespace qpforge::detail::solve
