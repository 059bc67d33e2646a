#pragma once

#include "families/magnitude.hpp"
#include "random/elementary.hpp"

namespace qpforge::detail::families {

/// Powers of two spread evenly over some decades: step 0 of `steps` is 1, and the last is the smallest. Walking it in a
/// random order, and not drawing from it, means that even a tiny instance spans the decades that were asked for.
class GeometricSpread {
 public:
  GeometricSpread(double decades, Index steps)
      : octaves_(octaves_in(decades)),
        rate_(static_cast<double>(octaves_) / static_cast<double>(std::max<Index>(1, steps - 1))) {}

  Index octaves() const { return octaves_; }
  double smallest() const { return random::portable::power_of_two(-octaves_); }
  /// A step off the spread gives an arbitrary number.
  double operator()(Index step) const {
    return random::portable::power_of_two(-random::portable::nearest(rate_ * random::portable::to_double(step)));
  }

 private:
  Index octaves_;
  double rate_;
};

}  // namespace qpforge::detail::families
