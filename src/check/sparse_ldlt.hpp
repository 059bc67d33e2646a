#pragma once

#include <Eigen/SparseCholesky>
#include <vector>

#include "qpforge/problem.hpp"
#include "verify/elimination_order.hpp"

namespace qpforge::detail::check {

/// Factorises a symmetric matrix with a diagonal that changes. It does not pivot, so the matrix must be definite or
/// quasi-definite.
class SparseLdlt {
 public:
  explicit SparseLdlt(verify::EliminationOrder order) : order_(std::move(order)) {
    factor_.analyzePattern(order_.upper);
  }

  /// Factorises the matrix with this diagonal. Returns false if a pivot is 0, and then solve() must not be called.
  bool factorise(const std::vector<double>& diagonal) {
    for (Index k = 0; k < order_.upper.cols(); ++k) order_.upper.coeffRef(k, k) = diagonal[order_.rows.indices()[k]];
    factor_.factorize(order_.upper);
    return factor_.info() == Eigen::Success;
  }

  Vector solve(const Vector& right_side) const {
    const Eigen::VectorXd permuted = order_.rows.inverse() * right_side;
    const Eigen::VectorXd solved = factor_.solve(permuted);
    return order_.rows * solved;
  }

 private:
  verify::EliminationOrder order_;
  Eigen::SimplicialLDLT<verify::EliminationOrder::Matrix, Eigen::Upper, Eigen::NaturalOrdering<Index>> factor_;
};

}  // namespace qpforge::detail::check
