#pragma once

#include <Eigen/SparseCore>
#include <vector>

#include "qpforge/index.hpp"

namespace qpforge::detail::verify {

/// A symmetric matrix in an order that keeps its Cholesky factor sparse, and the shape of that factor.
struct EliminationOrder {
  using Entry = Eigen::Triplet<double, Index>;
  using Matrix = Eigen::SparseMatrix<double, Eigen::ColMajor, Index>;

  /// Orders the matrix by approximate minimum degree. `off_diagonal` holds one triangle. The factor's shape is complete
  /// only if `work` is at most `most_work`, so that a matrix that fills in is given up quickly.
  EliminationOrder(Index order, std::vector<Entry> off_diagonal, double most_work);

  Eigen::PermutationMatrix<Eigen::Dynamic, Eigen::Dynamic, Index> rows;  ///< The row of each pivot.
  std::vector<Index> pivots;                                             ///< The pivot of each row.
  Matrix upper;  ///< The matrix in the order of the pivots, with zeros on its diagonal.

  // The three vectors below have an entry for each pivot.
  std::vector<Index> parents;         ///< The parent in the elimination tree, or -1.
  std::vector<Index> column_lengths;  ///< The number of the factor's entries below the diagonal.
  std::vector<double> roundings;      ///< How many roundings can disturb the pivot's row and column of the matrix.

  double work = 0;  ///< The approximate number of multiplications in a factorisation.
};

}  // namespace qpforge::detail::verify
