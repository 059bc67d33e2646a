#pragma once

#include "families/magnitude.hpp"
#include "families/random/answer/bounds.hpp"

namespace qpforge::detail::families {

/// The planted x of the family `random`. A user's own x, and the bounds, must outlive this object.
struct Point {
  Point(const RandomOptions& options, const Bounds& bounds);

  ImplicitVector at;
  Magnitude magnitude;
};

}  // namespace qpforge::detail::families
