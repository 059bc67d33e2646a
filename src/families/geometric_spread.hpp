#pragma once

#include "families/magnitude.hpp"
#include "random/elementary.hpp"

namespace qpforge::detail::families {

/// Powers of two whose exponents are spread evenly over some decades: step 0 of `steps` gives 1, and the last step
/// gives the smallest. Callers visit the steps in a random order instead of sampling them, so that even a tiny instance
/// spans all the decades that were asked for.
class GeometricSpread {
 public:
  GeometricSpread(double decades, Index steps)
      : octaves_(octaves_in(decades)),
        rate_(static_cast<double>(octaves_) / static_cast<double>(std::max<Index>(1, steps - 1))) {}

  Index octaves() const { return octaves_; }
  double smallest() const { return random::portable::power_of_two(-octaves_); }
  /// The value at a step from 0 to steps - 1. Any other step gives an arbitrary number.
  double operator()(Index step) const {
    return random::portable::power_of_two(-random::portable::nearest(rate_ * random::portable::to_double(step)));
  }

 private:
  Index octaves_;
  double rate_;
};

}  // namespace qpforge::detail::families
