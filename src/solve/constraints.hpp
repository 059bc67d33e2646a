#pragma once

#include <vector>

#include "qpforge/solve.hpp"
#include "solve/compensated_sum.hpp"

namespace qpforge {

/// A constraint as sign · (cᵀx - limit) ≤ 0. Only an equality is ever taken from its other side, with sign -1.
struct Side {
  Index constraint = 0;
  double sign = 1;
};

/// The rows of A and the finite bounds in one list, each as cᵀx ≤ limit or cᵀx = limit.
class Constraints {
 public:
  /// `units` are those of the variables.
  Constraints(const Problem& problem, const Vector& units);

  Index count() const { return normals_.rows(); }
  const SparseMatrix& normals() const { return normals_; }
  bool is_equality(Index i) const { return origins_[i].equality; }
  double limit(Index i) const { return limits_[i]; }
  /// The length of the normal, with each variable in its unit.
  double length(Index i) const { return lengths_[i]; }
  /// Says which row or bound of the problem this is.
  Step step(Step::Action action, Side side) const;

  Vector normal(Side side) const;
  /// By how much x violates it, to full precision.
  double excess(Side side, const Vector& x) const;
  /// |c|ᵀ|x| + |limit|, to which rounding errors in the excess are proportional.
  double magnitude(Index i, const Vector& x) const;

  /// Loosens a limit, to settle a conflict that is due to rounding in the data.
  void relax(Side side, double amount) { limits_[side.constraint] += side.sign * amount; }
  /// Restores the limits that were loosened by more than `share` of their magnitude. Returns whether there were any.
  bool restore_limits_beyond(double share, const Vector& x);

 private:
  struct Origin {
    Step::Constraint kind;
    Index index;
    double limit;
    bool equality;
  };

  std::vector<Origin> origins_;
  SparseMatrix normals_;
  Vector limits_;
  Vector lengths_;
};

}  // namespace qpforge
