#pragma once

#include "model/constraints/row_source.hpp"
#include "qpforge/recipe.hpp"
#include "random/stream.hpp"
#include "recipe/row_plan.hpp"

namespace qpforge::detail::model {

/// The last rows of A, with an entry of either sign in every column. On the columns kept for them they are I + 11ᵀ,
/// which makes them independent. On the variables of an unbounded ray they are 0.
class DenseRows {
 public:
  DenseRows(const Recipe& recipe, const recipe::RowPlan& plan);

  Range rows() const { return rows_; }
  MatrixBounds bounds() const;
  support::Numbers entries(Index row, support::Ids columns) const;
  /// Adds these entries of Aᵀy.
  void add_transposed_product(support::Ids columns, const Field& y, support::Numbers& sums) const;

 private:
  Range rows_;
  Range random_columns_;
  Index columns_;
  int digits_;
  random::Stream stream_;
};

}  // namespace qpforge::detail::model
