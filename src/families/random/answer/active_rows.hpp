#pragma once

#include <vector>

#include "families/active_set.hpp"
#include "families/random/answer/row_kinds.hpp"
#include "families/random/constraints/constraints.hpp"

namespace qpforge::detail::families {

/// The planted answer for the rows of A: each row's λ, its slack to its near side, and which sides it has. Rows are
/// numbered as in RowPlan.
class ActiveRows {
 public:
  ActiveRows(const RandomOptions& options, const Constraints& constraints);

  support::Numbers multipliers(support::Ids rows) const;
  support::Numbers slacks(support::Ids rows) const;
  std::vector<RowKind> kinds(support::Ids rows) const;
  Magnitude multiplier_magnitude() const { return magnitude_; }
  Activity inequalities() const { return inequalities_; }

 private:
  /// Consecutive rows that share one ActiveSet.
  struct Group {
    Range rows;
    RowKinds kinds;
    ActiveSet active_set;

    support::Numbers multipliers(support::Ids own) const;
  };

  void use_given_lambda(std::span<const double> stored, Index equalities, const Constraints& constraints);

  std::vector<Group> groups_;
  std::vector<double> given_;  ///< The λ that the user gave, or empty.
  Magnitude magnitude_;
  Activity inequalities_;
};

}  // namespace qpforge::detail::families
