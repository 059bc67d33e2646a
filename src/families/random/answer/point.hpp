#pragma once

#include "families/magnitude.hpp"
#include "families/random/answer/bounds.hpp"

namespace qpforge::detail::families {

/// The planted x of the family. A user's own, and the bounds, must outlive it.
struct Point {
  Point(const RandomOptions& options, const Bounds& bounds);

  ImplicitVector at;
  Magnitude magnitude;
};

}  // namespace qpforge::detail::families
