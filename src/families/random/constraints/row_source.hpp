#pragma once

#include <memory>

#include "families/magnitude.hpp"
#include "families/sparse_rows.hpp"

namespace qpforge::detail::families {

/// Bounds that hold for a whole matrix.
struct MatrixBounds {
  Index rows = 0;
  double longest_row = 0;
  double row_sum = 0;     ///< A bound on the sum of the magnitudes in a row.
  double column_sum = 0;  ///< A bound on the sum of the magnitudes in a column.
  double quantum = 1;     ///< Every entry is a multiple of this power of two.

  /// Bounds on an entry of Av and of Aᵀv, given a bound on the vector v.
  Magnitude times(Magnitude vector) const { return Magnitude{row_sum, quantum} * vector; }
  Magnitude transposed_times(Magnitude vector) const { return Magnitude{column_sum, quantum} * vector; }
};

/// A sparse matrix whose columns can be listed as easily as its rows, so that Aᵀλ needs no stored transpose and no
/// communication. A is composed of such matrices, and each control of A is one of them.
class RowSource {
 public:
  virtual ~RowSource() = default;

  virtual MatrixBounds bounds() const = 0;
  virtual SparseRows rows(support::Ids ids) const = 0;
  virtual Index count(support::Ids ids) const { return rows(ids).entries(); }
  /// The entries of Aᵀy at these columns. Columns past the last give 0.
  virtual support::Numbers transposed_product(support::Ids columns, const ImplicitVector& y) const = 0;
};

using Rows = std::shared_ptr<const RowSource>;

}  // namespace qpforge::detail::families
