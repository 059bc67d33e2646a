#pragma once

#include "families/random/options/options.hpp"
#include "families/row_batch.hpp"

namespace qpforge::detail::families {

/// Takes the optimum away from a planted instance, and gives the proof. With a status of optimal it does nothing.
///
/// Infeasible: some tight rows and their closing row add up to 0 ≤ 0, so lowering the closing row's b by the margin
/// leaves 0 ≤ -margin. Unbounded: the ray d changes no row and Qd = 0, so pᵀd = 0, and lowering p_0 makes it -margin.
class Certificate {
 public:
  Certificate(const RandomOptions& options);

  void apply_to_variables(Range variables, RowBatch& batch) const;
  /// For rows numbered as in RowPlan.
  void apply_to_rows(support::Ids rows, RowBatch& batch) const;

 private:
  Status status_;
  double margin_;
  Range support_;     ///< The ray is 1 on these variables or inequalities,
  Range equalities_;  ///< and on these equalities.
};

}  // namespace qpforge::detail::families
