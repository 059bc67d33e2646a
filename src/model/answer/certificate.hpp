#pragma once

#include "model/block.hpp"
#include "recipe/row_plan.hpp"

namespace qpforge::detail::model {

/// Takes the optimum away from a planted instance, and gives the proof. With a status of optimal it does nothing.
///
/// Infeasible: some tight rows and their closing row add up to 0 ≤ 0, so lowering the closing row's b by the margin
/// leaves 0 ≤ -margin. Unbounded: the ray d changes no row and Qd = 0, so pᵀd = 0, and lowering p_0 makes it -margin.
class Certificate {
 public:
  Certificate(const Recipe& recipe, const recipe::RowPlan& plan);

  void apply_to_variables(Range variables, Block& block) const;
  /// For rows numbered as in RowPlan.
  void apply_to_rows(support::Ids rows, Block& block) const;

 private:
  Status status_;
  double margin_;
  Range support_;     ///< The ray is 1 on these variables or inequalities,
  Range equalities_;  ///< and on these equalities.
};

}  // namespace qpforge::detail::model
