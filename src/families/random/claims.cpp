#include "families/random/construction.hpp"

namespace qpforge::detail::families {
namespace {

Index tight(const Activity& counts) { return counts.active + counts.weakly_active; }

/// The counts that a file claims. If all multipliers are 0, a constraint that was drawn as active is only weakly
/// active.
Activity as_planted(const Activity& drawn, const RandomOptions& options) {
  return options.multiplier_unit > 0 ? drawn : Activity{0, tight(drawn), drawn.inactive};
}

/// Whether the tight rows and bounds are sure to be independent.
bool has_unique_multipliers(const Construction& parts) {
  const RowPlan& plan = parts.options.rows;
  const Index tight_inequalities = tight(parts.active_rows.inequalities());
  if (plan.equalities() + tight_inequalities == 0) return true;
  if (tight(parts.bounds.counts()) > 0) return false;
  return plan.rank() == parts.options.m ||
         (tight_inequalities == 0 && plan.equalities() == plan.independent_equalities);
}

bool has_exact_rows(const Construction& parts) {
  const Magnitude x = parts.x.magnitude;
  return parts.constraints.sparse().bounds().times(x).fits_double() &&
         parts.constraints.dense().bounds().times(x).fits_double();
}

}  // namespace

Guarantees guarantees_of(const Construction& parts, const Hessian& hessian) {
  const RandomOptions& options = parts.options;
  Guarantees known{.claims = hessian.claims, .warnings = hessian.warnings};
  Claims& claims = known.claims;
  claims.exact = claims.exact && has_exact_rows(parts);
  claims.rank = options.rows.rank();
  if (!options.stores_eigenvalues) claims.eigenvalue_shift.reset();
  claims.primal_unique = claims.primal_unique || (options.single_point && has_exact_rows(parts));
  claims.dual_unique = has_unique_multipliers(parts);
  claims.inequalities = as_planted(parts.active_rows.inequalities(), options);
  if (options.stores_bounds) claims.bounds = as_planted(parts.bounds.counts(), options);
  if (options.least_squares) known.residual_weight = options.multiplier_unit > 0 ? 1 / hessian.eigenvalue_floor : 0;
  if (claims.exact || options.status != Status::optimal) return known;
  if (claims.zero_eigenvalues > 0) {
    known.warnings.emplace_back(
        "Q is singular and p is rounded, so in exact arithmetic the objective may fall without end, with a slope at "
        "rounding level");
  } else if (!options.no_exact && !options.real_optimum && options.x.empty() && options.lambda.empty()) {
    known.warnings.emplace_back(
        "a grid coarse enough for exact residuals would spoil Q, so they are at rounding level (exact = 0)");
  }
  return known;
}

}  // namespace qpforge::detail::families
