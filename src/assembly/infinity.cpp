#include "assembly/infinity.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "assembly/scaling.hpp"
#include "qpforge/errors.hpp"
#include "recipe/conflicts.hpp"

namespace qpforge::detail::assembly {

void check_infinity(const families::ResolvedRecipe& resolved, const families::Family& family) {
  if (!resolved.infinity) return;
  const double widest = family.largest_x() * Scaling(resolved, family.dimensions()).largest_growth_of_x();
  if (*resolved.infinity > widest) return;
  throw InputError(fmt::format("{} must exceed {:g}, which x and its true bounds can reach",
                               recipe::quoted_option(resolved, "infinity"), widest));
}

void replace_infinities(families::RowBatch& batch, double stand_in) {
  for (double& bound : batch.lb) bound = std::max(bound, -stand_in);
  for (double& bound : batch.ub) bound = std::min(bound, stand_in);
}

}  // namespace qpforge::detail::assembly
