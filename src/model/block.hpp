#pragma once

#include "model/sparse_rows.hpp"
#include "support/exact_sum.hpp"

namespace qpforge::detail::model {

/// A part of an instance whose items all cost about the same, so that equal shares of it are equal work.
struct Stretch {
  enum class Kind {
    variables,    ///< Items are rows of Q.
    constraints,  ///< Items are rows of A.
    dense_row     ///< Items are the columns of one row of A, which is too long for one rank to hold.
  };

  Kind kind = Kind::variables;
  Range items;
  Index row = 0;    ///< Which dense row.
  Index block = 1;  ///< The most items to ask for in one call: it bounds the memory, and suits the caches.
  Index slice = 1;  ///< A multiple of `block` that takes a rank some tenths of a second.
};

/// Consecutive items of a stretch. A vector that the instance or the stretch lacks is empty.
struct Block {
  SparseRows matrix;                                     ///< Of a dense row: one row that holds just these columns.
  support::Buffer<double> p, x, z, lb, ub, eigenvalues;  ///< Variables.
  support::Buffer<double> b, lambda;                     ///< Constraints.
  support::Buffer<double> ray;                           ///< Variables if unbounded, constraints if infeasible.
  support::ExactSum
      sum;  ///< These items' share of the objective (variables) or of the row's product with x (dense row).
};

}  // namespace qpforge::detail::model
