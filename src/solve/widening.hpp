#pragma once

#include "solve/direction.hpp"

namespace qpforge::detail::solve {

/// Rounded data can leave dependent rows, or the many rows through a degenerate vertex, with no common point. To chase
/// such violations leads to nearly singular active sets and huge multipliers. So they are postponed, and if they
/// persist the rows are widened, from their last digit upwards, until they leave room.
class Widening {
 public:
  explicit Widening(ActiveSet& set) : set_(set) {}

  /// Whether a violation is one to postpone.
  bool could_explain(Side entering, const Direction& direction) const;
  /// Makes the rows ten times as wide. False if they are as wide as they may be.
  bool grow();
  /// Widths are shares of magnitudes at an earlier x. If it has shrunk much since, fits them again and returns true.
  bool refit();

 private:
  ActiveSet& set_;
  double share_ = 0;
  int refits_left_ = 5;
};

}  // namespace qpforge::detail::solve
