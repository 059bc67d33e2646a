#pragma once

#include <functional>
#include <utility>
#include <vector>

#include "verify/elimination_order.hpp"

namespace qpforge::detail::verify {

/// Quadruple precision, which has 113 bits and is computed in software.
#ifdef __SIZEOF_FLOAT128__
__extension__ using Quad = __float128;
#else
using Quad = long double;
#endif

/// A factorisation in Quad takes a second or two for this much work.
inline constexpr double most_quad_work = 5e7;

/// A principal submatrix of a symmetric S that is proven positive definite, and its LDLᵀ factors.
///
/// The computed factors are the exact ones of a matrix near the given one. So the diagonal is first lowered by more
/// than all rounding can add, and positive pivots then prove definiteness (S. M. Rump, "Verification of positive
/// definiteness", 2006). A row whose pivot is not positive is left out, which Eigen's factorisation cannot do.
template <class Real>
class DefinitePart {
 public:
  /// A row of S as (column, term) pairs. The terms of one column add up to its entry.
  using Row = std::vector<std::pair<Index, Real>>;
  using ListRow = std::function<void(Index row, Row& terms)>;

  /// Factorises S, whose rows `list_row` gives. The submatrix is definite even with `margin` times its diagonal taken
  /// off. A negative margin raises the diagonal, and the allowance for rounding raises it too: then a row is left out
  /// only if S is indefinite or its diagonal entry is 0. `row_roundings` counts, for each row, the roundings that
  /// `list_row` made in its entries.
  DefinitePart(const EliminationOrder& order, const ListRow& list_row, double margin,
               const std::vector<double>& row_roundings = {});

  /// The number of rows in the submatrix.
  Index size() const { return size_; }
  /// Solves a system with the submatrix and its lowered diagonal, in place. The entries of rows that were left out
  /// become 0.
  void solve(std::vector<Real>& vector) const;

 private:
  const EliminationOrder& order_;
  std::vector<Index> starts_;  ///< Where each pivot's column of the factor starts.
  std::vector<Index> ends_;
  std::vector<std::int32_t> rows_;
  std::vector<Real> entries_;
  std::vector<Real> pivots_;  ///< The diagonal D, with 0 for a row that was left out.
  Index size_ = 0;
};

}  // namespace qpforge::detail::verify
