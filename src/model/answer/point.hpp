#pragma once

#include "model/magnitude.hpp"
#include "qpforge/recipe.hpp"

namespace qpforge::detail::model {

/// The planted x of a resolved recipe, which must outlive it.
struct Point {
  explicit Point(const Recipe& recipe);

  Field at;
  Magnitude magnitude;
};

}  // namespace qpforge::detail::model
