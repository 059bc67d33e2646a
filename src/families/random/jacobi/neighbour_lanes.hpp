#pragma once

#include <array>
#include <cstring>

#include "families/random/jacobi/lane_rows.hpp"

namespace qpforge::detail::families {

/// The `Lanes` of a LaneEngine whose last sweep pairs neighbours. Rows 2t and 2t + 1 then share a lane and all earlier
/// sweeps, and their entries come in 2 × 2 cells, so there are a quarter as many keys to sort. The members mean the
/// same as in SingleLanes.
class NeighbourLanes {
 public:
  static constexpr Index group = 2 * LaneRows::lanes;

  explicit NeighbourLanes(const std::shared_ptr<const Rotations>& rotations);

  Index longest() const { return 2 * cells_; }
  void sort_columns(Range rows);
  Index length(Index k) const { return lengths_[k / 2]; }
  void compute_values();

  void write(Index k, Index* columns, double* values) const {
    const double* keys = keys_.data() + k / 2;
    const double* unsorted = halves_[k % 2].data();
    for (Index cell = 0, end = cells_; cell < end; ++cell) {
      const double key = keys[cell * lanes];
      columns[2 * cell] = lane_key::column(key);
      columns[2 * cell + 1] = lane_key::column(key) + 1;
      std::memcpy(values + 2 * cell, unsorted + lane_key::place(key), 2 * sizeof(double));
    }
  }

 private:
  static constexpr Index lanes = LaneRows::lanes;

  LaneRows rows_;
  Index cells_;
  Index paired_;  ///< The number of indices that have a partner. If the size is odd, the last index has none.
  SortingNetwork network_;
  support::Numbers keys_;
  std::array<support::Numbers, 2> halves_;  ///< Each cell's two values in the even row, and its two in the odd row.
  std::array<Index, lanes> lengths_{};
};

}  // namespace qpforge::detail::families
