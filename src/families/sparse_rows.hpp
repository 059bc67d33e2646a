#pragma once

#include <algorithm>

#include "families/magnitude.hpp"
#include "support/sparse_rows.hpp"

namespace qpforge::detail::families {

using support::SparseRows;

/// The number of matrix entries that stay in the L2 cache.
inline constexpr double cached_entries = 24e3;
/// How many rows of this length to generate at once, so that they stay in that cache.
constexpr Index cached_rows(double length) {
  return static_cast<Index>(std::clamp(cached_entries / length, 1.0, 4096.0));
}

}  // namespace qpforge::detail::families
