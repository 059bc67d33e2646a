#pragma once

#include <vector>

#include "families/structured/structure.hpp"
#include "qpforge/problem.hpp"

namespace qpforge::detail::families {

using Doubles = std::vector<double>;

/// Calls visit(column, value) for each entry of a row.
template <class Visit>
void for_each_entry(const SparseMatrix& matrix, Index row, Visit visit) {
  for (SparseMatrix::InnerIterator entry(matrix, row); entry; ++entry) visit(entry.col(), entry.value());
}

/// The product of a row with a vector. It is summed in the order of the columns, so that no CPU or version of Eigen
/// changes a bit.
inline double row_times(const SparseMatrix& matrix, Index row, const double* vector) {
  double sum = 0;
  for_each_entry(matrix, row, [&](Index column, double value) { sum += value * vector[column]; });
  return sum;
}

/// A user's problem, with its bounds and rows in one list of constraints: first the bounds of the n variables, and then
/// the m rows.
struct Original {
  /// `given` must outlive this object.
  explicit Original(const Problem& given) : problem(given), n(given.p.size()), m(given.b.size()) {}

  Index constraints() const { return n + m; }
  Sides sides(Index k) const;
  /// Calls visit(variable, coefficient) for each term of constraint k.
  template <class Visit>
  void for_each_term(Index k, Visit visit) const {
    k < n ? visit(k, 1.0) : for_each_entry(problem.A, k - n, visit);
  }
  double value(Index k, const Doubles& x) const { return k < n ? x[k] : row_times(problem.A, k - n, x.data()); }
  /// Qx + p.
  Doubles gradient(const Doubles& x) const;

  const Problem& problem;
  Index n;
  Index m;
};

/// The scales of each constraint at a point: the slack and the multiplier that count as a change of 100%. All are
/// positive.
struct Units {
  Units(const Original& original, const Doubles& x);

  double typical_x;
  Doubles slack;       ///< Σ |coefficient| · max(|x_j|, typical_x) over the terms of a constraint.
  Doubles multiplier;  ///< The smallest multiplier that would double an entry of p, or of Qx where that is larger.
};

}  // namespace qpforge::detail::families
