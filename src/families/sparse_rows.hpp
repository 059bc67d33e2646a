#pragma once

#include <algorithm>

#include "families/magnitude.hpp"
#include "support/sparse_rows.hpp"

namespace qpforge::detail::families {

using support::SparseRows;

/// A block of so many entries stays in the second-level cache.
inline constexpr double cached_entries = 24e3;
/// How many rows of that length to make at once.
constexpr Index cached_rows(double length) {
  return static_cast<Index>(std::clamp(cached_entries / length, 1.0, 4096.0));
}

}  // namespace qpforge::detail::families
