#include "solve/refinement.hpp"

#include <algorithm>
#include <limits>

namespace qpforge::detail::solve {
namespace {

Factors::Correction compute_correction(const ActiveSet& set) {
  CompensatedVector gradient(set.problem.p);
  gradient.add_product(set.problem.Q, set.x);
  Vector excess(set.size());
  for (Index k = 0; k < set.size(); ++k) excess[k] = set.constraints.excess(set.members[k], set.x);
  return set.factors.correction(set.plus_normals(std::move(gradient), set.multipliers), excess);
}

/// Sets entries at the level of `noise` to 0. Refinement takes an entry that should be 0 towards it without ever
/// arriving.
void clear_noise(Vector& values, const Vector& weights, double noise) {
  for (Index i = 0; i < values.size(); ++i) {
    if (std::abs(values[i]) * weights[i] <= noise) values[i] = 0;
  }
}

}  // namespace

void refine(ActiveSet& set) {
  // With these weights, x and the multipliers are measured alike however the problem is scaled.
  const Vector x_weights = set.factors.units().cwiseInverse();
  Vector multiplier_weights(set.size());
  for (Index k = 0; k < set.size(); ++k) multiplier_weights[k] = set.length(k);

  // A huge p must not cause an x that the active sides hold away from 0 to be taken for noise.
  double most_noise = std::numeric_limits<double>::infinity();
  for (Index k = 0; k < set.size(); ++k) {
    const double limit = std::abs(set.constraints.limit(set.members[k].constraint));
    if (limit > 0) most_noise = std::min(most_noise, 1e-20 * limit / set.length(k));
  }

  constexpr int most_rounds = 30;
  double last_primal = std::numeric_limits<double>::infinity();
  double last_dual = last_primal;
  for (int round = 0; round < most_rounds; ++round) {
    const Factors::Correction correction = compute_correction(set);
    set.x += correction.x;
    set.multipliers += correction.multipliers;
    const double scale = std::max(largest_magnitude(set.x.cwiseProduct(x_weights)),
                                  largest_magnitude(set.problem.p.cwiseProduct(set.factors.units())));
    const double primal = largest_magnitude(correction.x.cwiseProduct(x_weights));
    const double dual = largest_magnitude(correction.multipliers.cwiseProduct(multiplier_weights));
    // An entry is noise if it is far below the data's last digit, and the corrections are still as large as it is.
    set.uncertainty = std::min({1e-25 * scale, 4 * primal, most_noise});
    clear_noise(set.x, x_weights, set.uncertainty);
    clear_noise(set.multipliers, multiplier_weights, std::min(1e-25 * scale, 4 * dual));

    const bool converging = primal < last_primal / 2 || dual < last_dual / 2;
    if (!converging) break;
    last_primal = std::min(last_primal, primal);
    last_dual = std::min(last_dual, dual);
  }
  set.refined = true;
}

}  // namespace qpforge::detail::solve
