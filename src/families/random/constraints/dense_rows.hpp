#pragma once

#include "families/random/constraints/row_source.hpp"
#include "families/random/options/options.hpp"
#include "random/stream.hpp"

namespace qpforge::detail::families {

/// The last rows of A, which have an entry of random sign in every column. On the last columns, which are reserved for
/// them, they form I + 11ᵀ, and so are independent. On the variables of an unbounded ray they are 0. The row of a
/// simplex comes last and is all ones, which keeps the rows independent.
class DenseRows {
 public:
  DenseRows(const RandomOptions& options);

  Range rows() const { return rows_; }
  MatrixBounds bounds() const;
  support::Numbers entries(Index row, support::Ids columns) const;
  /// Adds the dense rows' share of these entries of Aᵀy to `sums`.
  void add_transposed_product(support::Ids columns, const ImplicitVector& y, support::Numbers& sums) const;

 private:
  Range rows_;
  Range random_columns_;
  Index columns_;
  int digits_;
  bool ends_in_ones_;
  random::Stream stream_;
};

}  // namespace qpforge::detail::families
