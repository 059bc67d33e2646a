#pragma once

#include "families/sparse_rows.hpp"
#include "support/exact_sum.hpp"

namespace qpforge::detail::families {

/// A part of an instance whose items all cost about the same, so that equal shares of it are equal work.
struct Segment {
  enum class Kind {
    variables,    ///< Items are rows of Q.
    constraints,  ///< Items are rows of A.
    dense_row     ///< Items are the columns of one row of A, which is too long for one rank to hold.
  };
  Kind kind = Kind::variables;
  Range items;
  Index batch = 1;           ///< The most items to ask for in one call: it bounds the memory, and suits the caches.
  double cost_per_item = 1;  ///< The time for an item, in units of the time that an entry of the default Q takes.
  Index row = 0;             ///< The row's index in A, if the segment is a dense row.
};

/// The data of some consecutive items of a segment. A vector that the instance or the segment lacks is empty.
struct RowBatch {
  SparseRows matrix;  ///< Rows of Q or A. A dense row gives one row, with only the batch's columns.
  support::Numbers p, x, z, lb, ub, eigenvalues;  ///< One entry for each variable.
  support::Numbers b, b_lower, lambda;            ///< One entry for each row of A.
  support::Numbers ray;                           ///< One entry for each variable if unbounded, or row if infeasible.
  /// These items' share of ½xᵀQx + pᵀx (variables), or of the row's product with x (dense row).
  support::ExactSum sum;
  support::ExactSum objective_constant;  ///< These variables' share of the objective's constant.
};

}  // namespace qpforge::detail::families
