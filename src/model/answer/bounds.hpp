#pragma once

#include "model/answer/roles.hpp"
#include "model/block.hpp"

namespace qpforge::detail::model {

/// lb, ub and z around the planted x.
class Bounds {
 public:
  explicit Bounds(const Recipe& recipe);

  Activity counts() const { return counts_; }
  Magnitude multiplier_magnitude() const { return counts_.active > 0 ? sizes_.multiplier() : Magnitude{}; }
  /// Needs the block's x. A missing bound is infinite.
  void fill(Range variables, Block& block) const;

 private:
  Range candidates_;  ///< All but the variables of an unbounded ray.
  Sizes sizes_;
  Activity counts_;
  Roles roles_;
  random::Stream sides_;
  double one_sided_;
};

/// Writes ±`stand_in` for the infinite bounds.
void replace_infinities(Block& block, double stand_in);

}  // namespace qpforge::detail::model
