#pragma once

#include <cstdint>
#include <span>

#include "families/row_batch.hpp"

namespace qpforge::detail::families {

/// Which sides a row has. Of two, the near one is that which is active or has the slack.
enum class RowKind : std::uint8_t { upper_only, equality, near_upper, near_lower, free };

/// Deals `count` marks evenly to `among` places: how many go to those before `place`.
Index dealt_before(Index place, Index count, Index among);

/// The kinds of a group of inequalities, by their places in its ActiveSet. The free rows have the last places. The
/// two-sided ones are dealt evenly to the others, so that even a few hold active and inactive rows.
struct RowKinds {
  RowKind at(Index place) const;

  RowKind plain = RowKind::upper_only;
  Index constrained = 0;  ///< The rows that are not free.
  Index two_sided = 0;
  bool keeps_upper_sides = false;  ///< A single point and a certificate rest on those.
};

/// Gives the rows the sides of their kinds, where the batch holds b for rows with an upper side only.
void set_sides(std::span<const RowKind> kinds, const support::Numbers& a_x, const support::Numbers& slacks,
               double far_slack, RowBatch& batch);

}  // namespace qpforge::detail::families
