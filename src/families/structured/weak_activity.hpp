#pragma once

#include "families/structured/structure.hpp"
#include "random/stream.hpp"

namespace qpforge::detail::families {

/// A structure's sides under --weakly-active: by chance, a constraint with a zero multiplier has its nearer side moved
/// to the optimum. The feasible set only shrinks, so the optimum stays, and stays unique if it was.
class WeakActivity {
 public:
  WeakActivity(const Structure& structure, double share, std::uint64_t seed)
      : structure_(structure), share_(share), chances_(seed, random::Purpose::weak_activity) {}

  Sides bounds(Index j, double x, double z) const { return tightened(structure_.bounds(j), x, z, 2 * j); }
  Sides sides(Index i, double ax, double lambda) const {
    return i < structure_.traits().equalities ? Sides{ax, ax}
                                              : tightened(structure_.sides(i, ax), ax, lambda, 2 * i + 1);
  }

 private:
  Sides tightened(Sides sides, double value, double multiplier, Index draw) const {
    if (share_ == 0 || multiplier != 0 || chances_.uniform(draw) >= share_) return sides;
    double& nearer = value - sides.lower < sides.upper - value ? sides.lower : sides.upper;
    if (std::isfinite(nearer)) nearer = value;
    return sides;
  }

  const Structure& structure_;
  double share_;
  random::Stream chances_;
};

}  // namespace qpforge::detail::families
