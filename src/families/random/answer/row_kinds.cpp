#include "families/random/answer/row_kinds.hpp"

namespace qpforge::detail::families {

Index marks_before(Index place, Index count, Index among) {
  if (count == 0) return 0;
  return static_cast<Index>((__extension__ static_cast<__int128>(place) * count + among - 1) / among);
}

RowKind RowKinds::at(Index place) const {
  if (place >= constrained) return RowKind::free;
  const Index before = marks_before(place, two_sided, constrained);
  if (marks_before(place + 1, two_sided, constrained) == before) return plain;
  return before % 2 == 0 && !keeps_upper_sides ? RowKind::near_lower : RowKind::near_upper;
}

void set_sides(std::span<const RowKind> kinds, const support::Numbers& a_x, const support::Numbers& slacks,
               double far_slack, RowBatch& batch) {
  constexpr double no_side = std::numeric_limits<double>::infinity();
  batch.b_lower.assign(kinds.size(), -no_side);
  for (std::size_t k = 0; k < kinds.size(); ++k) {
    switch (kinds[k]) {
      case RowKind::upper_only:
        break;
      case RowKind::equality:
        batch.b_lower[k] = batch.b[k];
        break;
      case RowKind::near_upper:
        // A certificate may have moved b below Ax.
        batch.b_lower[k] = std::min(a_x[k], batch.b[k]) - far_slack;
        break;
      case RowKind::near_lower:
        batch.b_lower[k] = a_x[k] - slacks[k] + 0.0;
        batch.b[k] = a_x[k] + far_slack;
        break;
      case RowKind::free:
        batch.b[k] = no_side;
        break;
    }
  }
}

}  // namespace qpforge::detail::families
