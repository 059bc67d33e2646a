#include "solve/conflict.hpp"

#include <algorithm>

namespace qpforge::detail::solve {

Conflict::Conflict(const ActiveSet& set, Side entering, const Vector& combination) : terms_{{entering, 1}} {
  const Constraints& constraints = set.constraints;
  for (Index k = 0; k < set.size(); ++k) {
    const bool remnant = std::abs(combination[k]) * set.length(k) <= 1e-20 * constraints.length(entering.constraint);
    if (!remnant && (combination[k] < 0 || !set.can_drop(k))) terms_.push_back({set.members[k], -combination[k]});
  }
  for (const auto& [side, weight] : terms_) {
    margin_ += weight * (constraints.excess(side, set.x) + constraints.width(side.constraint));
    magnitude_ += std::abs(weight) * constraints.magnitude(side.constraint, set.x);
  }
}

}  // namespace qpforge::detail::solve
