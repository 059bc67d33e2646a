#pragma once

#include "families/random/options/options.hpp"
#include "families/row_batch.hpp"

namespace qpforge::detail::families {

/// Makes a planted instance infeasible or unbounded, and sets the ray that proves it. Does nothing if the status is
/// optimal.
///
/// Infeasible: some tight rows and their closing row (see RowPlan) add up to 0 ≤ 0, so lowering the closing row's b by
/// the margin leaves 0 ≤ -margin.
/// Unbounded: the ray d has Ad = 0 and Qd = 0, so pᵀd = 0, and lowering p_0 by the margin makes pᵀd = -margin.
class Certificate {
 public:
  Certificate(const RandomOptions& options);

  void apply_to_variables(Range variables, RowBatch& batch) const;
  /// The rows are numbered as in RowPlan.
  void apply_to_rows(support::Ids rows, RowBatch& batch) const;

 private:
  Status status_;
  double margin_;
  Range support_;     ///< The variables or inequalities on which the ray is 1.
  Range equalities_;  ///< The equalities on which the ray is 1.
};

}  // namespace qpforge::detail::families
