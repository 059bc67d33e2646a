#pragma once

#include <optional>

#include "qpforge/problem.hpp"

namespace qpforge::detail::check {

struct MultiplierFit {
  Vector lambda;
  /// What the multipliers leave of the gradient is a feasible direction of descent. This is the best point along it.
  Vector better_x;
};

/// Multipliers for a solver's answer that has only x. Empty if one factorisation would take more than `most_work`.
std::optional<MultiplierFit> fit_multipliers(const Problem& problem, const Vector& x, double most_work);

/// The shortest feasible x, if there is one, by the method of the fit. The caller must test that it is feasible.
std::optional<Vector> shortest_feasible_point(const Problem& problem, double most_work);

}  // namespace qpforge::detail::check
