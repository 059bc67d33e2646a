#pragma once

#include "model/answer/bounds.hpp"
#include "model/answer/certificate.hpp"
#include "model/answer/point.hpp"
#include "model/answer/row_roles.hpp"
#include "model/model.hpp"
#include "model/objective/curvature.hpp"
#include "model/scaling.hpp"

namespace qpforge::detail::model {

/// Resolves a recipe and fixes its number of rotations. Throws InputError.
Recipe settled(const Recipe& recipe);

/// All of an instance but Q. It is cheap to build at any size.
struct Planted {
  /// Throws InputError for a bad recipe, or one whose slacks or margin would be lost in rounding.
  explicit Planted(const Recipe& given);
  Planted(const Planted&) = delete;

  Stationarity stationarity() const;
  /// A dense row's sum is long, so its slack is kept from falling below this.
  double least_dense_slack() const;
  bool has_bounds() const { return recipe.bounds || recipe.infinity; }
  bool has_eigenvalues() const { return recipe.method == Method::jacobi && !recipe.column_decades; }

  Recipe recipe;
  Constraints constraints;
  Point x;
  RowRoles roles;
  Bounds bounds;
  Certificate certificate;
  Scaling scaling;
};

/// What a file may claim of them together.
Outline outline_of(const Planted& planted, const Curvature& curvature);

}  // namespace qpforge::detail::model
