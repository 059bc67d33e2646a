#pragma once

#include "families/magnitude.hpp"
#include "families/random/options/options.hpp"

namespace qpforge::detail::families {

/// The planted x of the family. A user's own must outlive it.
struct Point {
  explicit Point(const RandomOptions& options);

  ImplicitVector at;
  Magnitude magnitude;
};

}  // namespace qpforge::detail::families
