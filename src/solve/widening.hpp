#pragma once

#include "solve/direction.hpp"

namespace qpforge::detail::solve {

/// Relaxes the rows where rounding has made them inconsistent. Rounded data can leave dependent rows, or the many rows
/// through a degenerate vertex, with no common point. To chase such violations leads to nearly singular active sets and
/// huge multipliers. So they are postponed, and if they persist the rows are widened, from their last digit upwards,
/// until they leave room.
class Widening {
 public:
  explicit Widening(ActiveSet& set) : set_(set) {}

  /// Whether rounding of the data could explain the violation, so that it should be postponed.
  bool could_explain(Side entering, const Direction& direction) const;
  /// Makes the rows ten times as wide. Returns false if they are already as wide as they may be.
  bool grow();
  /// Computes the widths anew if x has shrunk much since they were set in proportion to the rows' magnitudes. Returns
  /// whether it did.
  bool refit();

 private:
  ActiveSet& set_;
  double relative_width_ = 0;
  int refits_left_ = 5;
};

}  // namespace qpforge::detail::solve
