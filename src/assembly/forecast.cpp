#include "assembly/forecast.hpp"

#include "assembly/infinity.hpp"
#include "families/family_list.hpp"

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

Forecast forecast(const Recipe& recipe) {
  const Recipe resolved = families::resolve(recipe);
  const std::unique_ptr<families::Family> family = families::build(resolved);
  check_infinity(resolved, *family);
  const families::Dimensions shape = family->dimensions();
  Forecast size{family->cost(), shape.n, shape.m, vector_entries(shape)};
  size.memory_bytes += 4e6;
  size.work += 0.4 * size.vector_entries;
  return size;
}

}  // namespace qpforge::detail::assembly
