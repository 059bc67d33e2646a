#include "families/magnitude.hpp"

#include <bit>

namespace qpforge::detail::families {

Magnitude Magnitude::of(std::span<const double> values) {
  Magnitude magnitude;
  for (const double value : values) {
    if (value == 0) continue;
    int exponent = 0;
    const auto digits = static_cast<std::uint64_t>(std::ldexp(std::frexp(std::abs(value), &exponent), 53));
    magnitude = either(magnitude, {std::abs(value), std::ldexp(1.0, exponent - 53 + std::countr_zero(digits))});
  }
  return magnitude;
}

double power_of_two_at_most(double value) { return std::ldexp(1.0, std::ilogb(value)); }

double power_of_two_at_least(double value) {
  const double below = power_of_two_at_most(value);
  return below == value ? below : 2 * below;
}

void round_to_grid(std::span<double> values, double grid) {
  support::for_each_lane(std::ssize(values), [entries = values.data(), grid, inverse = 1 / grid](Index k) {
    entries[k] = std::rint(entries[k] * inverse) * grid + 0.0;
  });
}

ImplicitVector implicit_vector_of(std::span<const double> entries) {
  return [first = entries.data()](support::Ids ids) {
    return support::map_ids(ids, [first](Index i) { return first[i]; });
  };
}

}  // namespace qpforge::detail::families
