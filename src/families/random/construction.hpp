#pragma once

#include "families/family.hpp"
#include "families/random/answer/active_rows.hpp"
#include "families/random/answer/bounds.hpp"
#include "families/random/answer/certificate.hpp"
#include "families/random/answer/point.hpp"
#include "families/random/hessian/hessian.hpp"

namespace qpforge::detail::families {

/// All parts of an instance of the family `random` except Q. They are cheap to build at any size.
struct Construction {
  /// Throws InputError for a recipe whose slacks, margin or rows would be lost in rounding.
  explicit Construction(const ResolvedRecipe& recipe);
  Construction(const Construction&) = delete;

  Stationarity stationarity() const;
  /// The smallest slack that a dense row may have. Its sum is long, so rounding could swallow a smaller one.
  double least_dense_slack() const;

  RandomOptions options;
  Constraints constraints;
  Bounds bounds;
  Point x;
  ActiveRows active_rows;
  Certificate certificate;
};

/// The claims and warnings that hold for the parts and Q together.
Guarantees guarantees_of(const Construction& parts, const Hessian& hessian);
/// Predicts the size, memory and time of the instance, without building Q.
Cost cost_of(const Construction& parts);
/// A lower estimate of the treewidth of the KKT matrix's graph. Returns 0 if no model of a random graph applies.
double expected_treewidth(const RandomOptions& options);

}  // namespace qpforge::detail::families
