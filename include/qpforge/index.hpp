#pragma once

#include <cstdint>

namespace qpforge {

/// The type of all indices and counts. Indices start at 0.
using Index = std::int64_t;

/// The indices i with begin ≤ i < end.
struct Range {
  Index begin = 0;
  Index end = 0;

  constexpr Index size() const { return end - begin; }
  constexpr bool empty() const { return end <= begin; }
  constexpr bool contains(Index i) const { return begin <= i && i < end; }
  friend constexpr bool operator==(const Range&, const Range&) = default;
};

}  // namespace qpforge
