#pragma once

#include <vector>

#include "model/constraints/dense_rows.hpp"
#include "random/permutation.hpp"

namespace qpforge::detail::model {

/// The matrix A of a resolved recipe. Its rows are numbered as in RowPlan; unshuffled() leads there from the file's
/// order.
class Constraints {
 public:
  explicit Constraints(const Recipe& recipe);

  const recipe::RowPlan& plan() const { return plan_; }
  const RowSource& sparse() const { return *sparse_; }
  const DenseRows& dense() const { return dense_; }

  support::IdList unshuffled(Range stored_rows) const;
  /// The sparse rows, in the file's order, cut where their typical length changes.
  std::vector<Range> stretches() const;
  /// Rows to ask for at once.
  Index block() const;

  support::Numbers transposed_product(support::Ids columns, const Field& y) const;
  Magnitude transposed_times(Magnitude y) const {
    return sparse_->bounds().transposed_times(y) + dense_.bounds().transposed_times(y);
  }

 private:
  struct Shuffle {
    Range rows;
    random::Permutation order;
  };

  recipe::RowPlan plan_;
  Rows sparse_;
  DenseRows dense_;
  std::vector<Shuffle> shuffles_;  ///< Equalities stay first.
};

/// The inequalities that closing rows leave no room, with the closing rows. An infeasible instance's certificate also
/// takes in equalities where the independent inequalities are too few.
Range closed_rows(const Recipe& recipe, const recipe::RowPlan& plan);

}  // namespace qpforge::detail::model
