#pragma once

#include <algorithm>
#include <cmath>

#include "qpforge/recipe.hpp"

namespace qpforge::detail::families {

inline Index rounded_share(double share, Index whole) { return std::llround(share * static_cast<double>(whole)); }

/// Replaces a share of `whole` by a count. A positive share gives at least 1, so that a control still acts on a tiny
/// instance.
inline void convert_to_count(std::optional<Amount>& amount, Index whole) {
  if (!amount || amount->share == 0) return;
  amount = Amount{.count = std::min(whole, std::max<Index>(1, rounded_share(amount->share, whole)))};
}

/// The count in an amount of a resolved recipe, whose shares have all become counts. An absent amount counts as 0.
inline Index count_of(const std::optional<Amount>& amount) { return amount ? amount->count : 0; }

}  // namespace qpforge::detail::families
