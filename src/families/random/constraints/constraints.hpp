#pragma once

#include <vector>

#include "families/random/constraints/dense_rows.hpp"
#include "families/row_shuffle.hpp"

namespace qpforge::detail::families {

/// Consecutive sparse rows of A.
struct RowGroup {
  Range rows;
  /// An upper bound on the rows' lengths. After a shuffle, a row that is the only one of its kind may be longer.
  double longest_row = 0;

  /// The number of rows to generate at once.
  Index batch() const;
};

/// The matrix A of the family `random`. Its rows are numbered as in RowPlan, and unshuffled() gives those numbers for
/// rows of the file.
class Constraints {
 public:
  explicit Constraints(const RandomOptions& options);

  const RowSource& sparse() const { return *sparse_; }
  const DenseRows& dense() const { return dense_; }

  support::IdList unshuffled(Range stored_rows) const { return shuffle_.unshuffled(stored_rows); }
  /// The sparse rows, grouped by their kinds in RowPlan, before any shuffle. No group is empty.
  const std::vector<RowGroup>& kinds() const { return kinds_; }
  /// The sparse rows in the file's order, grouped so that each group has one typical length.
  std::vector<RowGroup> segments() const;

  /// The entries of Aᵀy at these columns.
  support::Numbers transposed_product(support::Ids columns, const ImplicitVector& y) const;
  /// A bound on the entries of Aᵀy, given a bound on y.
  Magnitude transposed_times(Magnitude y) const {
    return sparse_->bounds().transposed_times(y) + dense_.bounds().transposed_times(y);
  }

 private:
  RowPlan plan_;
  Rows sparse_;
  std::vector<RowGroup> kinds_;
  DenseRows dense_;
  RowShuffle shuffle_;
};

/// The closing rows (see RowPlan) and the inequalities that they close. All of these rows must be tight. If an
/// infeasible instance has too few independent inequalities, its closing row also sums equalities, which are not in
/// this range.
Range closed_rows(const RandomOptions& options);

}  // namespace qpforge::detail::families
