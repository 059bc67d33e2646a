#pragma once

#include "solve/panel_matrix.hpp"
#include "solve/triangular_factor.hpp"

namespace qpforge::detail::solve {

/// The factors J and R of Goldfarb and Idnani, with JᵀQJ = I and JᵀN = [R; 0], where N holds the active normals as
/// columns. They change by rotations only. The columns of J after the first active() span the free directions, which
/// keep the active constraints tight.
class Factors {
 public:
  explicit Factors(const SparseMatrix& Q);

  Index active() const { return R_.size(); }
  /// √(Q⁻¹)_jj, the norms of J's rows: the natural unit of each variable, and the scale of its rounding errors.
  const Vector& units() const { return units_; }

  /// The coordinates d = Jᵀa of a normal a, on which the functions below work.
  Vector coordinates(const Vector& normal) const { return J_.transposed_times(normal); }
  /// The r for which Nr is nearest to the normal.
  Vector combination(const Vector& d) const { return R_.solve(d.head(active())); }
  /// The distance between the normal and that nearest Nr, in the norm of Q⁻¹.
  double distance(const Vector& d) const { return d.tail(d.size() - active()).stableNorm(); }

  /// Rotates the free columns until the normal has a coordinate in the first of them alone, and returns the direction
  /// in that column along which aᵀx grows at the rate distance(d). There must be a free column.
  Vector align(Vector& d);
  /// Makes a normal the last active one. `d` must have been through align().
  void add(const Vector& d) { R_.append(d.head(active() + 1)); }
  /// Removes an active normal, and updates the coordinates `d` to the new J.
  void drop(Index position, Vector& d);
  void negate(Index position) { R_.negate(position); }

  struct Correction {
    Vector x;
    Vector multipliers;
  };
  /// Solves Qx + Nu = -gradient and Nᵀx = -excess.
  Correction correction(const Vector& gradient, const Vector& excess) const;

 private:
  PanelMatrix J_;
  TriangularFactor R_;
  Vector units_;
};

}  // namespace qpforge::detail::solve
