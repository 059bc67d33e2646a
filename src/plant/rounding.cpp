#include "plant/rounding.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "families/magnitude.hpp"

namespace qpforge::detail::plant {
namespace {

/// The value of the last bit that is kept of a nonzero entry. An entry far below the `scale` of its row and column
/// keeps fewer bits, since its digits would leave none for the variable or the multiplier that it multiplies.
double last_bit(double value, double scale) {
  return families::power_of_two_at_most(std::max({0x1p-19 * std::abs(value), 0x1p-25 * scale, 0x1p-1000}));
}

/// Rounds an entry to its last_bit(). A nonzero never becomes 0, so that the pattern stays.
double round_entry(double value, double scale) {
  if (value == 0) return value;
  const double grid = last_bit(value, scale);
  return std::copysign(std::max(grid, families::on_grid(std::abs(value), grid)), value);
}

template <class Visit>
void for_all_entries(SparseMatrix& matrix, Visit visit) {
  for (Index row = 0; row < matrix.rows(); ++row) {
    for (SparseMatrix::InnerIterator entry(matrix, row); entry; ++entry) visit(row, entry.col(), entry.valueRef());
  }
}

void round_constraints(SparseMatrix& A) {
  std::vector<double> row_scales(A.rows(), 0.0);
  std::vector<double> column_scales(A.cols(), 0.0);
  for_all_entries(A, [&](Index i, Index j, double value) {
    row_scales[i] = std::max(row_scales[i], std::abs(value));
    column_scales[j] = std::max(column_scales[j], std::abs(value));
  });
  for_all_entries(A, [&](Index i, Index j, double& value) {
    value = round_entry(value, std::min(row_scales[i], column_scales[j]));
  });
}

// With the errors E and d = √diag(Q), adding Σₖ |E_jk| d_j / d_k to each diagonal entry makes the whole change
// diagonally dominant once it is scaled by d, and so semidefinite.
bool round_hessian(SparseMatrix& Q) {
  constexpr double shift = 0x1p-30;  // The shift covers a Q that is semidefinite only up to its own rounding.
  std::vector<double> roots(Q.rows());
  for (Index j = 0; j < Q.rows(); ++j) roots[j] = std::sqrt(Q.coeff(j, j));
  std::vector<double> growth(Q.rows(), 0.0);
  bool is_short = true;
  for_all_entries(Q, [&](Index j, Index k, double& value) {
    const double rounded = round_entry(value, roots[j] * roots[k]);
    is_short = is_short && rounded == value;
    if (j == k || value == 0) return;
    growth[j] += roots[j] * (std::abs(rounded - value) / roots[k] + shift * roots[j]);
    value = rounded;
  });
  if (is_short) return false;
  for_all_entries(Q, [&](Index j, Index k, double& value) {
    if (j != k || value == 0) return;
    const double grid = last_bit(value + growth[j], 0);
    value = std::ceil((value + growth[j]) / grid) * grid;
  });
  return true;
}

}  // namespace

bool round_matrices(Problem& problem) {
  round_constraints(problem.A);
  return round_hessian(problem.Q);
}

}  // namespace qpforge::detail::plant
