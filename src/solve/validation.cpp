#include "solve/validation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "qpforge/errors.hpp"
#include "solve/panel_matrix.hpp"
#include "support/memory.hpp"
#include "support/problem_sides.hpp"
#include "support/units.hpp"

namespace qpforge::detail::solve {
namespace {

void require_size(const char* what, Index size, Index wanted) {
  if (size != wanted) throw InputError(fmt::format("{} is {}, but must be {}", what, size, wanted));
}

void require_sizes(const Problem& problem) {
  const Index n = problem.Q.rows();
  const Index m = problem.A.rows();
  if (n == 0) throw InputError("the problem has no variables: Q is empty");
  require_size("the number of columns of Q", problem.Q.cols(), n);
  require_size("the length of p", problem.p.size(), n);
  require_size("the length of b", problem.b.size(), m);
  if (problem.b_lower.size() > 0) require_size("the length of b_lower", problem.b_lower.size(), m);
  if (m > 0) require_size("the number of columns of A", problem.A.cols(), n);
  if (problem.lb.size() > 0) require_size("the length of lb", problem.lb.size(), n);
  if (problem.ub.size() > 0) require_size("the length of ub", problem.ub.size(), n);
  if (problem.equalities < 0 || problem.equalities > m) {
    throw InputError(fmt::format("equalities is {}; allowed: 0 to the {} rows of A", problem.equalities, m));
  }
}

/// From `first_optional` on, an entry may also be `absent`. Those before `first` are not used.
void require_finite(const char* name, const Vector& values, Index first_optional, double absent, Index first = 0) {
  for (Index i = first; i < values.size(); ++i) {
    if (std::isfinite(values[i]) || (i >= first_optional && values[i] == absent)) continue;
    throw InputError(fmt::format("{}[{}] is {}, but must be finite", name, i, values[i]));
  }
}

void require_well_formed(const char* name, const SparseMatrix& matrix) {
  for (Index row = 0; row < matrix.rows(); ++row) {
    Index previous = -1;
    for (SparseMatrix::InnerIterator entry(matrix, row); entry; ++entry) {
      if (entry.col() <= previous || entry.col() >= matrix.cols()) {
        throw InputError(fmt::format("the columns in row {} of {} are out of order or out of range", row, name));
      }
      if (!std::isfinite(entry.value())) {
        throw InputError(fmt::format("{}[{}, {}] is {}, but must be finite", name, row, entry.col(), entry.value()));
      }
      previous = entry.col();
    }
  }
}

/// A product such as VDVᵀ is symmetric only to rounding, which does no harm.
void require_symmetric(const SparseMatrix& Q) {
  const Vector scales = Q.diagonal().cwiseAbs().cwiseSqrt();
  std::vector<SparseMatrix::InnerIterator> mirrors;  // Each row is asked for its columns in ascending order.
  mirrors.reserve(Q.rows());
  for (Index j = 0; j < Q.rows(); ++j) mirrors.emplace_back(Q, j);
  for (Index i = 0; i < Q.rows(); ++i) {
    for (SparseMatrix::InnerIterator entry(Q, i); entry; ++entry) {
      const Index j = entry.col();
      SparseMatrix::InnerIterator& mirror = mirrors[j];
      while (mirror && mirror.col() < i) ++mirror;
      const double mirrored = mirror && mirror.col() == i ? mirror.value() : 0;
      if (std::abs(entry.value() - mirrored) <= 1e-15 * scales[i] * scales[j]) continue;
      throw InputError(fmt::format("Q is not symmetric: Q[{0}, {1}] is {2}, but Q[{1}, {0}] is {3}{4}", i, j,
                                   entry.value(), mirrored, mirrored == 0 ? "; store both triangles" : ""));
    }
  }
}

}  // namespace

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

std::optional<std::string> crossed_sides(const Problem& problem) {
  const auto in_words = [](const char* what, const char* lower, const char* upper, Index k, support::Sides sides) {
    return fmt::format("{} cross, so the problem is infeasible as written: {}[{}] is {}, but {}[{}] is {}", what, lower,
                       k, sides.lower, upper, k, sides.upper);
  };
  for (Index j = 0; j < problem.p.size(); ++j) {
    const support::Sides bounds = support::variable_sides(problem, j);
    if (bounds.lower > bounds.upper) return in_words("the bounds", "lb", "ub", j, bounds);
  }
  for (Index i = 0; i < problem.b.size(); ++i) {
    const support::Sides sides = support::row_sides(problem, i);
    if (sides.lower > sides.upper) return in_words("the sides of a row", "b_lower", "b", i, sides);
  }
  return std::nullopt;
}

void validate_for_solving(const Problem& problem) {
  require_sizes(problem);
  require_well_formed("Q", problem.Q);
  require_well_formed("A", problem.A);
  require_finite("p", problem.p, problem.p.size(), 0);
  require_finite("b", problem.b, problem.equalities, support::no_limit);
  require_finite("lb", problem.lb, 0, -support::no_limit);
  require_finite("ub", problem.ub, 0, support::no_limit);
  require_finite("b_lower", problem.b_lower, 0, -support::no_limit, problem.equalities);
  if (!std::isfinite(problem.objective_constant)) {
    throw InputError(fmt::format("objective_constant is {}, but must be finite", problem.objective_constant));
  }
  if (const std::optional<std::string> fault = crossed_sides(problem)) throw InputError(*fault);
  require_symmetric(problem.Q);
}

}  // namespace qpforge::detail::solve
