#pragma once

#include <vector>

#include "families/random/constraints/dense_rows.hpp"
#include "families/row_shuffle.hpp"

namespace qpforge::detail::families {

/// Consecutive sparse rows of A.
struct RowGroup {
  Range rows;
  double longest_row = 0;  ///< An upper bound. After a shuffle, a row that is alone of its kind may be longer.

  /// Rows to ask for at once.
  Index batch() const;
};

/// The matrix A of the family. Its rows are numbered as in RowPlan; unshuffled() leads there from the file's
/// order.
class Constraints {
 public:
  explicit Constraints(const RandomOptions& options);

  const RowSource& sparse() const { return *sparse_; }
  const DenseRows& dense() const { return dense_; }

  support::IdList unshuffled(Range stored_rows) const { return shuffle_.unshuffled(stored_rows); }
  /// The sparse rows by their kinds in RowPlan, before any shuffle. No group is empty.
  const std::vector<RowGroup>& kinds() const { return kinds_; }
  /// The sparse rows, in the file's order, cut where their typical length changes.
  std::vector<RowGroup> segments() const;

  support::Numbers transposed_product(support::Ids columns, const ImplicitVector& y) const;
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

/// The closing rows, each of which is minus a sum of inequalities, and those inequalities: all must be tight. An
/// infeasible instance with too few independent inequalities also puts equalities into that sum.
Range closed_rows(const RandomOptions& options);

}  // namespace qpforge::detail::families
