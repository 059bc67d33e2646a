#pragma once

#include <optional>

#include "qpforge/problem.hpp"

namespace qpforge::detail::check {

struct MultiplierFit {
  Vector lambda;
  /// The best point on a line from x, along minus the part of the gradient that the multipliers leave. That is a
  /// feasible direction of descent.
  Vector better_x;
};

/// Fits multipliers to a solver's answer that has only x. Returns nothing if one factorisation would take more than
/// `most_work`.
std::optional<MultiplierFit> fit_multipliers(const Problem& problem, const Vector& x, double most_work);

/// Looks for the feasible x of least norm, by the interior point method of fit_multipliers(). The caller must test that
/// the result is feasible.
std::optional<Vector> shortest_feasible_point(const Problem& problem, double most_work);

}  // namespace qpforge::detail::check
