#pragma once

#include <algorithm>

#include "qpforge/index.hpp"

namespace qpforge::detail::parallel {

/// Cuts `whole` into `parts` consecutive ranges, and returns number `part`. Their sizes differ by at most one, and the
/// larger ones come first.
constexpr Range share_of(Range whole, Index part, Index parts) {
  const Index size = whole.size() / parts;
  const Index larger = whole.size() % parts;
  const Index begin = whole.begin + part * size + std::min(part, larger);
  return {begin, begin + size + (part < larger ? 1 : 0)};
}

}  // namespace qpforge::detail::parallel
