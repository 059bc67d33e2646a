#include "qpforge/solve.hpp"

#include "solve/verdict.hpp"

namespace qpforge {

SolveResult solve(const Problem& problem, const std::function<void(const Step&)>& on_step) {
  return detail::solve::solve_or_refuse(problem, on_step);
}

}  // namespace qpforge
