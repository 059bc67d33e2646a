#include "assembly/forecast.hpp"

#include "assembly/infinity.hpp"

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
