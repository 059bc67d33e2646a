#pragma once

#include <vector>

#include "families/active_set.hpp"
#include "families/random/answer/row_kinds.hpp"
#include "families/random/constraints/constraints.hpp"

namespace qpforge::detail::families {

/// λ, the slack to the near side, and which sides there are, for rows numbered as in RowPlan.
class ActiveRows {
 public:
  ActiveRows(const RandomOptions& options, const Constraints& constraints);

  support::Numbers multipliers(support::Ids rows) const;
  support::Numbers slacks(support::Ids rows) const;
  std::vector<RowKind> kinds(support::Ids rows) const;
  Magnitude multiplier_magnitude() const { return magnitude_; }
  Activity inequalities() const { return inequalities_; }

 private:
  struct Group {
    Range rows;
    RowKinds kinds;
    ActiveSet active_set;

    support::Numbers multipliers(support::Ids own) const;
  };

  void adopt(std::span<const double> stored, Index equalities, const Constraints& constraints);

  std::vector<Group> groups_;
  std::vector<double> given_;  ///< A user's λ.
  Magnitude magnitude_;
  Activity inequalities_;
};

}  // namespace qpforge::detail::families
