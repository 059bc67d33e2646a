#pragma once

#include "families/family.hpp"
#include "families/random/answer/active_rows.hpp"
#include "families/random/answer/bounds.hpp"
#include "families/random/answer/certificate.hpp"
#include "families/random/answer/point.hpp"
#include "families/random/hessian/hessian.hpp"

namespace qpforge::detail::families {

/// All of a random instance but Q. It is cheap to build at any size.
struct Construction {
  /// Throws InputError for a recipe whose slacks, margin or rows would be lost in rounding.
  explicit Construction(const ResolvedRecipe& recipe);
  Construction(const Construction&) = delete;

  Stationarity stationarity() const;
  /// A dense row's sum is long, so its slack is kept from falling below this.
  double least_dense_slack() const;

  RandomOptions options;
  Constraints constraints;
  Bounds bounds;
  Point x;
  ActiveRows active_rows;
  Certificate certificate;
};

/// What a file may claim of them together.
Guarantees guarantees_of(const Construction& parts, const Hessian& hessian);
/// Known before Q is built.
Cost cost_of(const Construction& parts);
/// Estimates from below the treewidth of the KKT matrix's graph. Returns 0 where no model applies.
double expected_treewidth(const RandomOptions& options);

}  // namespace qpforge::detail::families
