#pragma once

#include <vector>

#include "solve/constraints.hpp"
#include "solve/factors.hpp"

namespace qpforge::detail::solve {

/// The constraints that are held tight, in the order of the factors' columns, and the optimum subject to them.
struct ActiveSet {
  explicit ActiveSet(const Problem& whole_problem);

  Index size() const { return std::ssize(members); }
  bool can_drop(Index position) const { return !constraints.is_rigid(members[position].constraint); }
  double length(Index position) const { return constraints.length(members[position].constraint); }

  /// `d` holds the aligned coordinates of its normal.
  void add(Side side, const Vector& d, double multiplier);
  void drop(Index position, Vector& d);
  /// |x|, raised a little where it is 0, so that a row on such entries has a magnitude too.
  Vector sizes() const;
  /// Widens the rows. An active equality then rests on the side that gives it a positive multiplier.
  void widen(double share);
  /// start + N · weights, to full precision.
  Vector plus_normals(CompensatedVector start, const Vector& weights) const;

  const Problem& problem;
  Factors factors;
  Constraints constraints;
  std::vector<Side> members;
  std::vector<bool> is_member;  ///< By constraint.
  Vector x;
  Vector multipliers;
  bool refined = false;    ///< No step was taken since the last refinement.
  double uncertainty = 0;  ///< Of x, in its units: grows with each step, and falls with refinement.
};

/// ½ xᵀQx + pᵀx + c
double objective_at(const Problem& problem, const Vector& x);

}  // namespace qpforge::detail::solve
