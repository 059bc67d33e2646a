#include "model/planted.hpp"
#include "recipe/recipe_text.hpp"

namespace qpforge::detail::model {
namespace {

Index tight(const Activity& counts) { return counts.active + counts.weakly_active; }

/// Whether the tight rows and bounds are sure to be independent.
bool has_unique_multipliers(const Planted& planted) {
  const recipe::RowPlan& plan = planted.constraints.plan();
  const Index tight_inequalities = tight(planted.roles.inequalities());
  if (plan.equalities() + tight_inequalities == 0) return true;
  if (tight(planted.bounds.counts()) > 0) return false;
  return plan.rank() == *planted.recipe.m ||
         (tight_inequalities == 0 && plan.equalities() == plan.independent_equalities);
}

bool has_exact_rows(const Planted& planted) {
  const Magnitude x = planted.x.magnitude;
  return planted.constraints.sparse().bounds().times(x).fits_double() &&
         planted.constraints.dense().bounds().times(x).fits_double();
}

}  // namespace

Outline outline_of(const Planted& planted, const Curvature& curvature) {
  const Recipe& recipe = planted.recipe;
  Outline outline{*recipe.n,
                  *recipe.m,
                  planted.constraints.plan().equalities(),
                  planted.has_bounds(),
                  planted.has_eigenvalues(),
                  curvature.claims,
                  recipe::recipe_text(recipe),
                  curvature.warnings};
  Claims& claims = outline.claims;
  claims.status = recipe.status.value_or(Status::optimal);
  claims.exact = claims.exact && has_exact_rows(planted);
  claims.rank = *recipe.rank;
  if (claims.eigenvalue_shift) *claims.eigenvalue_shift *= planted.scaling.cost();
  if (!outline.has_eigenvalues) claims.eigenvalue_shift.reset();

  if (claims.status != Status::optimal) {
    claims.objective = (claims.status == Status::infeasible ? 1 : -1) * std::numeric_limits<double>::infinity();
    claims.primal_unique = false;
    return outline;
  }
  claims.primal_unique = claims.primal_unique || (recipe.single_point && has_exact_rows(planted));
  claims.dual_unique = has_unique_multipliers(planted);
  claims.inequalities = planted.roles.inequalities();
  if (outline.has_bounds) claims.bounds = planted.bounds.counts();

  if (claims.exact) return outline;
  if (claims.zero_eigenvalues > 0) {
    outline.warnings.emplace_back(
        "Q is singular and p is rounded, so in exact arithmetic the objective may fall without end, with a slope at "
        "rounding level");
  } else if (!recipe.no_exact && !recipe.optimum && !recipe.x && !recipe.lambda) {
    outline.warnings.emplace_back(
        "a grid coarse enough for exact residuals would spoil Q, so they are at rounding level (exact = 0)");
  }
  return outline;
}

}  // namespace qpforge::detail::model
