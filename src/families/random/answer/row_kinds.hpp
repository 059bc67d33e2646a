#pragma once

#include <cstdint>
#include <span>

#include "families/row_batch.hpp"

namespace qpforge::detail::families {

/// Which sides a row has. A two-sided row's near side is the one that is active or has the drawn slack.
enum class RowKind : std::uint8_t { upper_only, equality, near_upper, near_lower, free };

/// Spreads `count` marks evenly over `among` places, and returns how many fall before `place`.
Index marks_before(Index place, Index count, Index among);

/// The kind of each row in a group of inequalities, by its initial position in the group's ActiveSet. The free rows
/// have the last positions. The two-sided rows are spread evenly over the others, so that even a few of them include
/// both active and inactive rows.
struct RowKinds {
  RowKind at(Index place) const;

  RowKind plain = RowKind::upper_only;  ///< The kind of a row that is neither free nor two-sided.
  Index constrained = 0;                ///< The number of rows that are not free.
  Index two_sided = 0;
  /// Whether the upper side must be the near one, as --single-point and a certificate of infeasibility need.
  bool keeps_upper_sides = false;
};

/// Sets b_lower and b according to each row's kind. The batch must hold the b that each row would have with an upper
/// side only.
void set_sides(std::span<const RowKind> kinds, const support::Numbers& a_x, const support::Numbers& slacks,
               double far_slack, RowBatch& batch);

}  // namespace qpforge::detail::families
