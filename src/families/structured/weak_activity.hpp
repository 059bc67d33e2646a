#pragma once

#include "families/structured/structure.hpp"
#include "random/stream.hpp"

namespace qpforge::detail::families {

/// Applies --weakly-active to a structure's sides. With that probability, a constraint with a zero multiplier has its
/// nearer side moved to the optimum. The feasible set only shrinks, so the optimum stays optimal, and stays unique if
/// it was.
class WeakActivity {
 public:
  WeakActivity(double share, std::uint64_t seed) : share_(share), chances_(seed, random::Purpose::weak_activity) {}

  bool is_on() const { return share_ != 0; }
  Sides bounds(Index j, Sides given, double x, double z) const { return tighten(given, x, z, 2 * j); }
  Sides sides(Index i, Sides given, double ax, double lambda) const { return tighten(given, ax, lambda, 2 * i + 1); }

 private:
  Sides tighten(Sides sides, double value, double multiplier, Index draw) const {
    if (!is_on() || multiplier != 0 || chances_.uniform(draw) >= share_) return sides;
    if (value - sides.lower < sides.upper - value) return {value, sides.upper};
    return {sides.lower, std::isfinite(sides.upper) ? value : sides.upper};
  }

  double share_;
  random::Stream chances_;
};

}  // namespace qpforge::detail::families
