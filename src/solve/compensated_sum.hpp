#pragma once

#include <cmath>
#include <vector>

#include "qpforge/problem.hpp"

namespace qpforge::detail::solve {

/// A sum of products, as accurate as if it were formed in twice the precision and rounded once.
class CompensatedSum {
 public:
  explicit CompensatedSum(double start = 0) : sum_(start) {}

  void add(double a, double b) {
    const double product = a * b;
    const double sum = sum_ + product;
    const double absorbed = sum - sum_;
    error_ += (sum_ - (sum - absorbed)) + (product - absorbed) + std::fma(a, b, -product);
    sum_ = sum;
  }

  void add_row_product(const SparseMatrix& matrix, Index row, const Vector& x) {
    for (SparseMatrix::InnerIterator entry(matrix, row); entry; ++entry) add(entry.value(), x[entry.col()]);
  }

  double value() const { return sum_ + error_; }

 private:
  double sum_;
  double error_ = 0;
};

/// A vector of CompensatedSum entries.
class CompensatedVector {
 public:
  explicit CompensatedVector(const Vector& start) : sums_(start.begin(), start.end()) {}

  void add_product(const SparseMatrix& matrix, const Vector& x) {
    for (Index row = 0; row < matrix.rows(); ++row) sums_[row].add_row_product(matrix, row, x);
  }

  void add_row(const SparseMatrix& matrix, Index row, double weight) {
    for (SparseMatrix::InnerIterator entry(matrix, row); entry; ++entry) sums_[entry.col()].add(entry.value(), weight);
  }

  Vector value() const {
    Vector values(std::ssize(sums_));
    for (Index i = 0; i < values.size(); ++i) values[i] = sums_[i].value();
    return values;
  }

 private:
  std::vector<CompensatedSum> sums_;
};

inline double compensated_dot(const Vector& a, const Vector& b) {
  CompensatedSum sum;
  for (Index i = 0; i < a.size(); ++i) sum.add(a[i], b[i]);
  return sum.value();
}

/// The maximum norm. It is 0 for an empty vector, and NaN if any entry is NaN.
inline double largest_magnitude(const Vector& values) {
  return values.size() == 0 ? 0 : values.cwiseAbs().maxCoeff<Eigen::PropagateNaN>();
}

}  // namespace qpforge::detail::solve
