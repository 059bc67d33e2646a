#pragma once

#include <algorithm>

#include "qpforge/index.hpp"

namespace qpforge::detail::parallel {

/// Part `part` of `whole` cut into `parts` consecutive ranges whose sizes differ by at most one, the larger first.
constexpr Range share_of(Range whole, Index part, Index parts) {
  const Index size = whole.size() / parts;
  const Index larger = whole.size() % parts;
  const Index begin = whole.begin + part * size + std::min(part, larger);
  return {begin, begin + size + (part < larger ? 1 : 0)};
}

}  // namespace qpforge::detail::parallel
