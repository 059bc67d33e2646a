#pragma once

#include "families/random/constraints/row_source.hpp"
#include "families/random/options/options.hpp"
#include "random/stream.hpp"

namespace qpforge::detail::families {

/// The last rows of A, with an entry of either sign in every column. On the columns kept for them they are I + 11ᵀ,
/// which makes them independent. On the variables of an unbounded ray they are 0. The row of a simplex is the last, and
/// all ones, which keeps them independent.
class DenseRows {
 public:
  DenseRows(const RandomOptions& options);

  Range rows() const { return rows_; }
  MatrixBounds bounds() const;
  support::Numbers entries(Index row, support::Ids columns) const;
  /// Adds these entries of Aᵀy.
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
