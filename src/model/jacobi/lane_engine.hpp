#pragma once

#include <array>

#include "model/jacobi/merging_engine.hpp"
#include "model/jacobi/sorting_network.hpp"

namespace qpforge {

/// Rows of Q where entries rarely meet. All such rows have one shape (2, 6, 22, 86 … entries), so a group of them goes
/// through in SIMD lanes. A row in which two entries do meet goes to MergingEngine, whose formula this follows with the
/// zero terms left out: the bits are the same.
///
/// The arrays hold entry after entry, each for all rows. Before a sweep those are the rows and then their partners, so
/// after it the same memory reads as twice the entries for half the rows, and the new columns are simply appended.
class LaneEngine : public SymmetricRows {
 public:
  static constexpr Index most_sweeps = 5;

  explicit LaneEngine(std::shared_ptr<const Rotations> rotations);

  Index count(Range rows) override;
  void fill(Range rows, SparseRows& out) override;

 private:
  static constexpr Index lanes = SortingNetwork::lanes;

  /// How many values each entry has after a sweep.
  Index width_after(Index sweep) const { return lanes << (sweeps_ - 1 - sweep); }
  void find_columns(Range group);
  void sort_columns();
  void compute_values();

  std::shared_ptr<const Rotations> rotations_;
  Index sweeps_;
  Index length_;
  SortingNetwork network_;
  MergingEngine general_;
  IdList columns_;
  Numbers values_, own_, other_;
  Numbers keys_;
  alignas(64) std::array<Index, lanes> lengths_{};  ///< 0 where entries meet.
  SparseRows merged_;
};

}  // namespace qpforge
