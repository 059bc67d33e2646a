#pragma once

#include <vector>

#include "model/answer/roles.hpp"
#include "model/constraints/constraints.hpp"

namespace qpforge::detail::model {

/// λ and b - Ax, for rows numbered as in RowPlan.
class RowRoles {
 public:
  RowRoles(const Recipe& recipe, const Constraints& constraints);

  support::Numbers multipliers(support::Ids rows) const;
  support::Numbers slacks(support::Ids rows) const;
  Magnitude multiplier_magnitude() const { return magnitude_; }
  Activity inequalities() const { return inequalities_; }

 private:
  struct Group {
    Range rows;
    Roles roles;
  };

  void adopt(const std::vector<double>& stored, const Constraints& constraints);

  std::vector<Group> groups_;
  std::vector<double> given_;  ///< A user's λ.
  Magnitude magnitude_;
  Activity inequalities_;
};

}  // namespace qpforge::detail::model
