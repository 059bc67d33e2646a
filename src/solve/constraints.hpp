#pragma once

#include <vector>

#include "qpforge/solve.hpp"
#include "solve/compensated_sum.hpp"

namespace qpforge::detail::solve {

/// One side of a constraint: sign · (cᵀx - limit) ≤ width. Only an equality is ever taken with the sign -1. The width
/// is 0 until the rows are widened (see Widening).
struct Side {
  Index constraint = 0;
  double sign = 1;
};

/// The finite sides of rows and variables in one list, each as cᵀx ≤ limit or cᵀx = limit.
class Constraints {
 public:
  /// `units` holds the scale of each variable, as Factors::units() gives it.
  Constraints(const Problem& problem, const Vector& units);

  Index count() const { return normals_.rows(); }
  const SparseMatrix& normals() const { return normals_; }
  bool is_equality(Index i) const { return origins_[i].equality; }
  /// Whether the constraint is an equality with no width. Its multiplier may then take either sign, and it is never
  /// dropped.
  bool is_strict_equality(Index i) const { return is_equality(i) && widths_[i] == 0; }
  double limit(Index i) const { return origins_[i].limit; }
  double width(Index i) const { return widths_[i]; }
  /// The length of the normal, with each variable in its unit.
  double length(Index i) const { return lengths_[i]; }
  /// Returns a Step that names the row or bound of the problem from which `side` comes.
  Step step(Step::Action action, Side side) const;

  /// Adds a multiplier of `side` to that of its row or variable, with the sign that it has there.
  void add_multiplier(Side side, double multiplier, Vector& on_rows, Vector& on_bounds) const;

  Vector normal(Side side) const;
  /// The amount by which x violates `side`, to full precision. It is negative if there is slack.
  double excess(Side side, const Vector& x) const;
  /// |c|ᵀ|x| + |limit|, to which rounding errors in the excess are proportional.
  double magnitude(Index i, const Vector& x) const;

  /// Lets each row be exceeded by `relative_width` times its magnitude at x. Bounds stay as they are.
  void widen(double relative_width, const Vector& x);
  /// The largest ratio of a row's width to its magnitude at x.
  double largest_relative_width(const Vector& x) const;

 private:
  struct Origin {
    Step::Constraint kind;
    Index index;
    double limit;
    bool equality;

    bool is_row() const { return kind == Step::Constraint::row || kind == Step::Constraint::lower_side; }
    /// A lower side is stored negated.
    double sign() const {
      return kind == Step::Constraint::lower_bound || kind == Step::Constraint::lower_side ? -1 : 1;
    }
  };

  std::vector<Origin> origins_;
  SparseMatrix normals_;
  Vector widths_;
  Vector lengths_;
};

}  // namespace qpforge::detail::solve
