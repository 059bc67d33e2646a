#include "solve/validation.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "qpforge/errors.hpp"
#include "solve/panel_matrix.hpp"
#include "support/memory.hpp"
#include "support/problem_sides.hpp"
#include "support/units.hpp"

namespace qpforge::detail::solve {

void require_memory_to_solve(Index n, Index m, bool has_bounds) {
  const double padded = static_cast<double>(n) + PanelMatrix::height;
  const auto most_active = static_cast<double>(has_bounds ? n : std::min(n, m));
  const double needed = sizeof(double) * (padded * padded + most_active * most_active / 2);
  // Asking the system takes longer than solving a small problem.
  if (needed < 1e6) return;
  if (const double available = support::available_memory(); needed > available) {
    throw ResourceError(
        fmt::format("the problem is too large to solve: with n = {} the dense factors need {} of memory, and {} is "
                    "available",
                    support::format_count(n), support::format_bytes(needed), support::format_bytes(available)));
  }
}

std::optional<verify::PlacedError> find_crossed_sides(const Problem& problem) {
  const auto in_words = [](const char* what, const char* lower, const char* upper, Index k, support::Sides sides) {
    return fmt::format("{} cross, so the problem is infeasible as written: {}[{}] is {}, but {}[{}] is {}", what, lower,
                       k, sides.lower, upper, k, sides.upper);
  };
  for (Index j = 0; j < problem.p.size(); ++j) {
    const support::Sides bounds = support::variable_sides(problem, j);
    if (bounds.lower > bounds.upper)
      return verify::PlacedError(in_words("the bounds", "lb", "ub", j, bounds), verify::Place::variable(j));
  }
  for (Index i = 0; i < problem.b.size(); ++i) {
    const support::Sides sides = support::row_sides(problem, i);
    if (sides.lower > sides.upper)
      return verify::PlacedError(in_words("the sides of a row", "b_lower", "b", i, sides), verify::Place::row(i));
  }
  return std::nullopt;
}

void validate_for_solving(const Problem& problem) {
  if (const auto fault = find_crossed_sides(problem)) throw verify::PlacedError(*fault);
}

}  // namespace qpforge::detail::solve
