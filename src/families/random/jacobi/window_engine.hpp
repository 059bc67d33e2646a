#pragma once

#include "families/random/jacobi/merging_engine.hpp"

namespace qpforge::detail::families {

/// Rows of Q under a window, with the bits of MergingEngine. All that a block of rows needs lies in one short range of
/// indices, so each sweep's rotations are tabulated once for it, and nothing is hashed.
class WindowEngine : public SymmetricRows {
 public:
  explicit WindowEngine(const std::shared_ptr<const Rotations>& rotations);

  Index count(Range rows) override;
  void fill(Range rows, SparseRows& out) override;

 private:
  /// Partners have the same columns, so they share their entries. Each entry has a value for either side.
  struct Row {
    Index begin, end, side;
  };

  struct Level {
    support::Buffer<Row> rows;
    support::IdList columns;
    support::Numbers values;
  };

  /// For few rows, most of the range would be computed in vain.
  bool suits_general(Range rows) const { return rows.size() < window_ || rotations_->plan().rotations == 0; }
  /// All that so many sweeps can reach from a range.
  Range widened(Range range, Index sweeps) const;
  void tabulate(Index sweep, Range indices, bool with_values);
  void find_leaders(Range rows);
  template <bool WithValues>
  void rotate();
  template <bool WithValues>
  void run(Range rows);

  std::shared_ptr<const Rotations> rotations_;
  MergingEngine general_;
  Index window_;
  Index origin_ = 0;  ///< The arrays below, and the indices in them, count from here.
  Level before_, after_;
  support::IdList partners_;
  support::IdList slots_;  ///< Where in cells_ each column's values go.
  support::Numbers own_, other_;
  support::IdList leaders_;  ///< One row of each pair that the sweep must compute.
  support::IdList met_by_;   ///< The last leader that met each column.
  support::IdList met_;      ///< The lower columns of a leader's cells.
  support::Numbers cells_;   ///< Four values at each lower column. All are 0 between leaders.
};

}  // namespace qpforge::detail::families
