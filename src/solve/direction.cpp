#include "solve/direction.hpp"

#include <algorithm>
#include <limits>

namespace qpforge::detail::solve {
namespace {

// These thresholds on a length are relative to Direction::total_length.
constexpr double dependence_level = 1e-13;  // A length up to this is taken for zero.
constexpr double refinement_level = 1e-8;   // A length up to this is refined before it decides anything.

double total_length(const ActiveSet& set, const Vector& combination) {
  double total = 0;
  for (Index k = 0; k < set.size(); ++k) total += std::abs(combination[k]) * set.length(k);
  return total;
}

/// Applies iterative refinement to normal - N · combination, which takes the factors' errors out of the direction.
void refine_direction(Direction& direction, const ActiveSet& set, Side entering) {
  const CompensatedVector normal(set.constraints.normal(entering));
  constexpr int most_rounds = 4;
  for (int round = 0; round < most_rounds; ++round) {
    const Vector d = set.factors.coordinates(set.plus_normals(normal, -direction.combination));
    const Vector correction = set.factors.combination(d);
    direction.combination += correction;
    direction.distance = set.factors.distance(d);
    if (total_length(set, correction) <= refinement_level * total_length(set, direction.combination)) break;
  }
}

/// Runs the ratio test for the first multiplier to reach zero. It skips the normals whose part in the combination is no
/// longer than `negligible`.
void find_blocker(Direction& direction, const ActiveSet& set, double negligible) {
  direction.blocker.reset();
  direction.longest_step = std::numeric_limits<double>::infinity();
  double blocker_part = 0;
  for (Index k = 0; k < set.size(); ++k) {
    const double part = direction.combination[k] * set.length(k);
    if (part <= negligible || !set.can_drop(k)) continue;
    const double step = std::max(set.multipliers[k], 0.0) / direction.combination[k];
    // Among tied blockers, the one with the largest part leaves the best conditioned set behind.
    if (step < direction.longest_step || (step == direction.longest_step && part > blocker_part)) {
      direction.blocker = k;
      direction.longest_step = step;
      blocker_part = part;
    }
  }
}

}  // namespace

Direction compute_direction(const ActiveSet& set, Side entering, const Vector& d) {
  Direction direction{set.factors.combination(d), set.factors.distance(d)};
  const double total = set.constraints.length(entering.constraint) + total_length(set, direction.combination);
  direction.total_length = total;
  const auto decide = [&] {
    direction.dependent = direction.distance <= dependence_level * total;
    direction.nearly_dependent = !direction.dependent && direction.distance <= 1e3 * dependence_level * total;
    find_blocker(direction, set, (direction.dependent ? dependence_level : 1e-3 * dependence_level) * total);
  };
  decide();
  if (direction.distance > refinement_level * total) return direction;
  const std::optional<Index> k = direction.blocker;
  const bool plain_exchange =
      set.size() == d.size() && k && direction.combination[*k] * set.length(*k) > refinement_level * total;
  if (plain_exchange) return direction;
  refine_direction(direction, set, entering);
  decide();
  return direction;
}

}  // namespace qpforge::detail::solve
