#pragma once

#include <limits>

#include "qpforge/problem.hpp"
#include "verify/sides.hpp"

namespace qpforge::detail::solve {

inline constexpr double absent_side = std::numeric_limits<double>::infinity();

inline verify::Sides row_sides(const Problem& problem, Index i) {
  if (i < problem.equalities) return {problem.b[i], problem.b[i]};
  return {i < problem.b_lower.size() ? problem.b_lower[i] : -absent_side, problem.b[i]};
}

inline verify::Sides variable_sides(const Problem& problem, Index j) {
  return {j < problem.lb.size() ? problem.lb[j] : -absent_side, j < problem.ub.size() ? problem.ub[j] : absent_side};
}

}  // namespace qpforge::detail::solve
