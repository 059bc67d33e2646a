#include "assembly/forecast.hpp"

#include <fmt/format.h>

#include "assembly/scaling.hpp"
#include "qpforge/errors.hpp"
#include "recipe/conflicts.hpp"

namespace qpforge::detail::assembly {
namespace {

double vector_entries(const families::Dimensions& shape) {
  const auto one_if = [](bool present) { return present ? 1.0 : 0.0; };
  const bool unbounded = shape.status == Status::unbounded;
  const double per_variable = 1 + one_if(shape.status != Status::infeasible) + one_if(unbounded) + one_if(shape.has_z) +
                              one_if(shape.has_eigenvalues) + 2 * one_if(shape.has_bounds);
  const double per_row = 1 + one_if(!unbounded) + one_if(shape.has_b_lower);
  return per_variable * static_cast<double>(shape.n) + per_row * static_cast<double>(shape.m);
}

/// Throws InputError if the large number that --infinity writes for a missing bound could cut into x or its true
/// bounds.
void check_infinity(const families::ResolvedRecipe& resolved, const families::Family& family) {
  if (!resolved.infinity) return;
  const double widest = family.largest_x() * Scaling(resolved, family.dimensions()).largest_growth_of_x();
  if (*resolved.infinity > widest) return;
  throw InputError(fmt::format("{} must exceed {:g}, which x and its true bounds can reach",
                               recipe::quoted_option(resolved, "infinity"), widest));
}

}  // namespace

SizedFamily::SizedFamily(families::ResolvedRecipe resolved)
    : recipe(std::make_unique<const families::ResolvedRecipe>(std::move(resolved))),
      family(recipe->kind().build(*recipe)) {
  check_infinity(*recipe, *family);
  const families::Dimensions shape = family->dimensions();
  size = {family->cost(), shape.n, shape.m, vector_entries(shape)};
  size.memory_bytes += 4e6;
  size.work += 0.4 * size.vector_entries;
}

}  // namespace qpforge::detail::assembly
