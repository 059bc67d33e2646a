#pragma once

#include <vector>

#include "solve/constraints.hpp"
#include "solve/factors.hpp"

namespace qpforge::detail::solve {

/// The constraints that are held tight, in the order of the factors' columns, and the optimum subject to them.
struct ActiveSet {
  explicit ActiveSet(const Problem& whole_problem);

  Index size() const { return std::ssize(members); }
  /// Whether the active constraint at this position may leave the set. An equality that was not widened may not.
  bool can_drop(Index position) const { return !constraints.is_strict_equality(members[position].constraint); }
  /// The length of the normal of the active constraint at this position.
  double length(Index position) const { return constraints.length(members[position].constraint); }

  /// Makes a constraint active. `d` holds the coordinates of its normal, after Factors::align().
  void add(Side side, const Vector& d, double multiplier);
  /// Removes the active constraint at this position, and updates the coordinates `d` of an entering normal.
  void drop(Index position, Vector& d);
  /// The magnitudes |x|, raised a little where they are 0, so that a row on such entries has a magnitude too.
  Vector sizes() const;
  /// Widens each row by `relative_width` times its magnitude. An active equality then rests on the side that gives it a
  /// positive multiplier.
  void widen(double relative_width);
  /// Returns start + N · weights to full precision, where N holds the active normals as columns.
  Vector plus_normals(CompensatedVector start, const Vector& weights) const;

  const Problem& problem;
  Factors factors;
  Constraints constraints;
  std::vector<Side> members;
  std::vector<bool> is_member;  ///< For each constraint, whether it is in `members`.
  Vector x;
  Vector multipliers;
  bool refined = false;  ///< No step was taken since the last refinement.
  /// The estimated error of x, in the units of Factors::units(). It grows with each step, and falls with refinement.
  double uncertainty = 0;
};

/// ½ xᵀQx + pᵀx + objective_constant
double objective_at(const Problem& problem, const Vector& x);

}  // namespace qpforge::detail::solve
