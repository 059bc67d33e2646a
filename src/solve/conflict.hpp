#pragma once

#include "solve/active_set.hpp"

namespace qpforge::detail::solve {

struct WeightedSide {
  Side side;
  double weight = 0;
};

/// A candidate for a Farkas certificate: constraints whose normals cancel, with weights that are positive on the
/// inequalities. No x satisfies them all if their weighted excesses sum to more than zero.
class Conflict {
 public:
  /// The entering normal must equal N · combination, and no inequality may have a positive weight in it beyond
  /// rounding.
  Conflict(const ActiveSet& set, Side entering, const Vector& combination);

  /// Whether the conflict is as small as those that rounded data leave in a problem that was meant to be feasible.
  bool is_due_to_rounding() const { return margin_ <= 1e-12 * magnitude_; }
  const std::vector<WeightedSide>& terms() const { return terms_; }

 private:
  std::vector<WeightedSide> terms_;
  double margin_ = 0;
  double magnitude_ = 0;
};

}  // namespace qpforge::detail::solve
