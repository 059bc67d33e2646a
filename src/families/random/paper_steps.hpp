#pragma once

#include <Eigen/Core>

#include "qpforge/index.hpp"

// The paper's three steps on dense matrices, as the paper states them. The code in jacobi/, cholesky/ and constraints/
// gives the same matrices one range of rows at a time, and is tested against these functions.
namespace qpforge::detail::families::paper {

/// A step of inverse Jacobi: Q ← PQPᵀ, for the Givens rotation P in the plane of i and j.
inline void givens_rotation(Eigen::MatrixXd& q, Index i, Index j, double cos, double sin) {
  const Eigen::VectorXd row = q.row(i);
  q.row(i) = cos * q.row(i) + sin * q.row(j);
  q.row(j) = cos * q.row(j) - sin * row.transpose();
  const Eigen::VectorXd column = q.col(i);
  q.col(i) = cos * q.col(i) + sin * q.col(j);
  q.col(j) = cos * q.col(j) - sin * column;
}

/// Inverse Cholesky: Q = RᵀR, for a banded upper triangular R.
inline Eigen::MatrixXd inverse_cholesky(const Eigen::MatrixXd& r) { return r.transpose().lazyProduct(r); }

/// The matrix A of rank r: r rows [I | random], and then linear combinations of them.
inline Eigen::MatrixXd constraint_matrix(const Eigen::MatrixXd& random, const Eigen::MatrixXd& combinations) {
  const Index rank = random.rows();
  Eigen::MatrixXd a(rank + combinations.rows(), rank + random.cols());
  a.topLeftCorner(rank, rank).setIdentity();
  a.topRightCorner(rank, random.cols()) = random;
  a.bottomRows(combinations.rows()) = combinations.lazyProduct(a.topRows(rank));
  return a;
}

}  // namespace qpforge::detail::families::paper
