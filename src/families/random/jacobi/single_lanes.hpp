#pragma once

#include <array>

#include "families/random/jacobi/lane_rows.hpp"

namespace qpforge::detail::families {

/// The `Lanes` of a LaneEngine with one row in each lane. The last sweep may be partial.
class SingleLanes {
 public:
  static constexpr Index group = LaneRows::lanes;

  explicit SingleLanes(std::shared_ptr<const Rotations> rotations);

  Index longest() const { return rows_.length(); }
  /// Finds and sorts the columns of up to `group` rows, which must start at an even row.
  void sort_columns(Range rows);
  /// The length of row k of the group, or 0 if two of its entries collide.
  Index length(Index k) const { return lengths_[k]; }
  void compute_values() { rows_.compute_values(rows_.sweeps()); }

  void write(Index k, Index* columns, double* values) const {
    const double* keys = keys_.data() + k;
    const double* unsorted = rows_.values();
    for (Index e = 0, end = lengths_[k]; e < end; ++e) {
      const double key = keys[e * group];
      columns[e] = lane_key::column(key);
      values[e] = unsorted[lane_key::place(key)];
    }
  }

 private:
  LaneRows rows_;
  SortingNetwork network_;
  support::Numbers keys_;
  std::array<Index, group> lengths_{};
};

}  // namespace qpforge::detail::families
