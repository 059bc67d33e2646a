#pragma once

#include "families/random/jacobi/merging_engine.hpp"

namespace qpforge::detail::families {

/// Generates rows of Q under a window, with the same bits as MergingEngine. All that a block of rows depends on lies in
/// one short range of indices, so each sweep's rotations are tabulated once for that range, and no hash table is
/// needed.
class WindowEngine : public SymmetricRows {
 public:
  explicit WindowEngine(const std::shared_ptr<const Rotations>& rotations);

  Index count(Range rows) override;
  void fill(Range rows, SparseRows& out) override;

 private:
  /// A row's range of entries. Two partner rows have the same columns, so they share one range, in which each entry has
  /// two values. `side` says which of the two is this row's.
  struct Row {
    Index begin, end, side;
  };

  /// The needed rows of the matrix before or after a sweep.
  struct Level {
    support::Buffer<Row> rows;
    support::IdList columns;
    support::Numbers values;
  };

  /// Whether MergingEngine should take these rows. For only a few rows, most of the range would be computed in vain.
  bool suits_general(Range rows) const { return rows.size() < window_ || rotations_->plan().rotations == 0; }
  /// The indices that `sweeps` sweeps can reach from a range.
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
  /// The first index of the tabulated range. The arrays below, and the indices in them, count from it.
  Index origin_ = 0;
  Level before_, after_;
  support::IdList partners_;
  support::IdList slots_;  ///< Where in cells_ each column's values go.
  support::Numbers own_, other_;
  support::IdList leaders_;  ///< One row of each pair that the sweep must compute. That row leads its pair.
  support::IdList met_by_;   ///< For each column, the last leader whose pair had an entry in it.
  support::IdList met_;      ///< The lower column of each 2 × 2 cell in which the current leader's pair has an entry.
  support::Numbers cells_;   ///< The four values of each cell, at its lower column. All are 0 between two leaders.
};

}  // namespace qpforge::detail::families
