#pragma once

#include "families/random/hessian/symmetric_rows.hpp"
#include "families/random/jacobi/index_table.hpp"
#include "families/random/jacobi/rotations.hpp"

namespace qpforge::detail::families {

/// Rows of Q for any rotations. A row after a sweep needs only itself and its partner before it, so this finds the rows
/// that each sweep needs and computes each once. With i′ and j′ the partners of i and j,
///
///     Q⁺[i,j] = (g_ii·g_jj·Q[i,j] + g_ii′·g_jj′·Q[i′,j′]) + (g_ii·g_jj′·Q[i,j′] + g_ii′·g_jj·Q[i′,j])
///
/// in which swapping i and j only swaps the operands of single operations: Q is symmetric to the bit.
class MergingEngine : public SymmetricRows {
 public:
  explicit MergingEngine(std::shared_ptr<const Rotations> rotations) : rotations_(std::move(rotations)) {}

  Index count(Range rows) override { return count_rows(support::ids_of(rows)); }
  void fill(Range rows, SparseRows& out) override { fill_rows(support::ids_of(rows), out); }

  /// For distinct rows in any order.
  Index count_rows(support::Ids rows);
  void fill_rows(support::Ids rows, SparseRows& out);

 private:
  /// The entries of a pair of rows in a pair of columns.
  struct Cell {
    Index entry;  ///< The first one met. Its column is the cell's column 0.
    double value[2][2];
  };

  struct Level {
    std::vector<Range> rows;  ///< By place in needed_.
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
  std::vector<Index> needed_after_;  ///< Its length after each sweep.
  IndexTable places_;
  Level before_, after_;
  support::IdList column_partners_;
  support::Numbers column_own_, column_other_;
  IndexTable cell_numbers_;
  support::Buffer<Cell> cells_;
};

}  // namespace qpforge::detail::families
