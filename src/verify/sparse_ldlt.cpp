#include "verify/sparse_ldlt.hpp"

#include <algorithm>
#include <utility>

namespace qpforge::detail::verify {

SparseLdlt::SparseLdlt(Index order, std::vector<Entry> off_diagonal) : upper_(order, order) {
  std::vector<Entry>& entries = off_diagonal;
  for (Index k = 0; k < order; ++k) entries.emplace_back(k, k, 0);
  upper_.setFromTriplets(entries.begin(), entries.end());
  Eigen::AMDOrdering<Index>()(upper_, rows_);
  std::vector<Index> pivots(order);
  for (Index k = 0; k < order; ++k) pivots[rows_.indices()[k]] = k;
  for (Entry& entry : entries) {
    const auto [row, column] = std::minmax(pivots[entry.row()], pivots[entry.col()]);
    entry = {row, column, entry.value()};
  }
  upper_.setFromTriplets(entries.begin(), entries.end());
}

// Row k of the factor is what the elimination tree reaches from the matrix's row k.
bool SparseLdlt::costs_at_most(double work) const {
  std::vector<Index> parents(upper_.cols(), -1);
  std::vector<Index> visited(upper_.cols());
  std::vector<double> lengths(upper_.cols(), 0.0);
  for (Index k = 0; k < upper_.cols() && work >= 0; ++k) {
    visited[k] = k;
    for (Matrix::InnerIterator entry(upper_, k); entry; ++entry) {
      for (Index node = entry.row(); visited[node] != k; node = parents[node]) {
        if (parents[node] < 0) parents[node] = k;
        visited[node] = k;
        work -= 20 + lengths[node]++;  // The constant keeps the factor's memory down too.
      }
    }
  }
  return work >= 0;
}

bool SparseLdlt::factorise(const std::vector<double>& diagonal) {
  for (Index k = 0; k < upper_.cols(); ++k) upper_.coeffRef(k, k) = diagonal[rows_.indices()[k]];
  if (!std::exchange(is_analysed_, true)) factor_.analyzePattern(upper_);
  factor_.factorize(upper_);
  return factor_.info() == Eigen::Success;
}

bool SparseLdlt::is_definite() const { return (factor_.vectorD().array() > 0).all(); }

Vector SparseLdlt::solve(const Vector& right_side) const {
  const Eigen::VectorXd permuted = rows_.inverse() * right_side;
  const Eigen::VectorXd solved = factor_.solve(permuted);
  return rows_ * solved;
}

}  // namespace qpforge::detail::verify
