#pragma once

#include "families/random/hessian/symmetric_rows.hpp"
#include "families/random/jacobi/index_table.hpp"
#include "families/random/jacobi/rotations.hpp"

namespace qpforge::detail::families {

/// Generates rows of Q for any rotations. A row after a sweep depends only on itself and its partner before the sweep,
/// so the engine finds the rows that each sweep needs, and computes each once. If g holds the sweep's rotations, and i′
/// and j′ are the partners of i and j, then the sweep gives
///
///     Q⁺[i,j] = (g_ii·g_jj·Q[i,j] + g_ii′·g_jj′·Q[i′,j′]) + (g_ii·g_jj′·Q[i,j′] + g_ii′·g_jj·Q[i′,j])
///
/// Swapping i and j only swaps the operands of single operations, so Q is symmetric to the bit.
class MergingEngine : public SymmetricRows {
 public:
  explicit MergingEngine(std::shared_ptr<const Rotations> rotations) : rotations_(std::move(rotations)) {}

  Index count(Range rows) override { return count_rows(support::ids_of(rows)); }
  void fill(Range rows, SparseRows& out) override { fill_rows(support::ids_of(rows), out); }

  /// count() and fill() for a list of distinct rows in any order.
  Index count_rows(support::Ids rows);
  void fill_rows(support::Ids rows, SparseRows& out);

 private:
  /// The 2 × 2 entries that a pair of rows has in a pair of columns.
  struct Cell {
    Index entry;  ///< The first entry that was found in the cell. Its column is the cell's column 0.
    double value[2][2];
  };

  /// The needed rows of the matrix before or after a sweep.
  struct Level {
    std::vector<Range> rows;  ///< The entries of each row, in the order of needed_.
    support::IdList columns;
    support::Numbers values;
  };

  void find_needed(support::Ids rows);
  template <bool WithValues>
  void run(support::Ids rows);
  template <bool WithValues>
  void apply_sweep(Index sweep);
  template <bool WithValues>
  void gather_cells(Index place, Index mate);
  template <bool WithValues>
  Range emit_row(int side, double own, double other, Index end);

  std::shared_ptr<const Rotations> rotations_;
  support::IdList needed_;           ///< Each sweep needs a prefix of these rows.
  std::vector<Index> needed_after_;  ///< The length of that prefix of needed_ after each sweep.
  IndexTable places_;
  Level before_, after_;
  support::IdList column_partners_;
  support::Numbers column_own_, column_other_;
  IndexTable cell_numbers_;
  support::Buffer<Cell> cells_;
};

}  // namespace qpforge::detail::families
