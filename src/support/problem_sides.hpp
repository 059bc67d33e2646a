#pragma once

#include "qpforge/problem.hpp"
#include "support/sides.hpp"

namespace qpforge::detail::support {

inline Sides row_sides(const Problem& problem, Index i) {
  if (i < problem.equalities) return {problem.b[i], problem.b[i]};
  return {i < problem.b_lower.size() ? problem.b_lower[i] : -no_limit, problem.b[i]};
}

inline Sides variable_sides(const Problem& problem, Index j) {
  return {j < problem.lb.size() ? problem.lb[j] : -no_limit, j < problem.ub.size() ? problem.ub[j] : no_limit};
}

}  // namespace qpforge::detail::support
