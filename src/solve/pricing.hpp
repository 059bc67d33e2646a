#pragma once

#include <optional>

#include "solve/active_set.hpp"

namespace qpforge::detail::solve {

/// Chooses the constraint to add: the most violated equality, or else the most violated inequality.
///
/// A violation counts if it stands out from rounding errors. Each time a constraint is chosen its tolerance grows by a
/// quarter. That is of no consequence in a normal run, but no violation exceeds the magnitude of its terms, so no
/// constraint can be chosen more than 150 times: the method cannot cycle.
class Pricing {
 public:
  explicit Pricing(const ActiveSet& set);

  /// Returns the constraint to add, or nothing if x is feasible as far as its accuracy lets one tell.
  std::optional<Side> choose();
  /// Skips a constraint for as long as its violation stays below twice the present one.
  void postpone(Side side);
  /// Ends all postponements. Returns whether there were any.
  bool recall_postponed();

 private:
  struct Candidate {
    Side side;
    bool equality = false;
    double distance = 0;
  };

  /// Puts a constraint on the shortlist if it is violated.
  void consider(Index constraint);

  const ActiveSet& set_;
  Vector tolerances_;
  Vector allowances_;
  bool scans_are_cheap_;
  /// The worst violations of the last scan. If A is dense, they serve for several choices.
  std::vector<Candidate> shortlist_;
};

}  // namespace qpforge::detail::solve
