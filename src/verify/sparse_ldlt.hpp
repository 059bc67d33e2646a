#pragma once

#include <Eigen/SparseCholesky>
#include <vector>

#include "qpforge/problem.hpp"

namespace qpforge::detail::verify {

/// Factorises a symmetric matrix with a diagonal that changes. It does not pivot, so the matrix must be definite or
/// quasi-definite.
class SparseLdlt {
 public:
  using Entry = Eigen::Triplet<double, Index>;

  /// From the entries off the diagonal, of one triangle.
  SparseLdlt(Index order, std::vector<Entry> off_diagonal);

  /// Whether a factorisation takes at most so many multiplications. It is quick either way.
  bool costs_at_most(double work) const;
  /// False if a pivot is 0. Only after true can the next two be called.
  bool factorise(const std::vector<double>& diagonal);
  bool is_definite() const;
  Vector solve(const Vector& right_side) const;

 private:
  using Matrix = Eigen::SparseMatrix<double, Eigen::ColMajor, Index>;

  Eigen::PermutationMatrix<Eigen::Dynamic, Eigen::Dynamic, Index> rows_;  ///< By pivot.
  Matrix upper_;                                                          ///< In the order of the pivots.
  Eigen::SimplicialLDLT<Matrix, Eigen::Upper, Eigen::NaturalOrdering<Index>> factor_;
  bool is_analysed_ = false;
};

}  // namespace qpforge::detail::verify
