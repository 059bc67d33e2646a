#pragma once

#include "store/description.hpp"
#include "support/sides.hpp"

namespace qpforge::detail::store {

/// Throws InputError unless the problem's datasets are all there, and each length agrees with n, m and the others.
void check_lengths(const Description& description);

/// The infinity that stands for an absent side or bound in a vector, or 0 for a vector that must be finite.
constexpr double absent_side(Dataset vector) {
  using enum Dataset;
  if (vector == lb || vector == b_lower) return -support::no_limit;
  return vector == ub || vector == b ? support::no_limit : 0;
}

}  // namespace qpforge::detail::store
