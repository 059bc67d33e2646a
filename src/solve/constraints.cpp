#include "solve/constraints.hpp"

#include <algorithm>
#include <cmath>

#include "support/problem_sides.hpp"

namespace qpforge::detail::solve {

Constraints::Constraints(const Problem& problem, const Vector& units) {
  using enum Step::Constraint;
  const auto list = [&](Index index, support::Sides sides, Step::Constraint lower, Step::Constraint upper) {
    if (std::isfinite(sides.lower) && !sides.is_equality()) origins_.push_back({lower, index, -sides.lower, false});
    if (std::isfinite(sides.upper)) origins_.push_back({upper, index, sides.upper, sides.is_equality()});
  };
  for (Index i = 0; i < problem.b.size(); ++i) list(i, support::row_sides(problem, i), lower_side, row);
  for (Index j = 0; j < units.size(); ++j) list(j, support::variable_sides(problem, j), lower_bound, upper_bound);
  normals_.resize(std::ssize(origins_), units.size());
  normals_.reserve(problem.A.nonZeros() * (problem.b_lower.size() > 0 ? 2 : 1) + problem.lb.size() + problem.ub.size());
  widths_.setZero(count());
  lengths_.setZero(count());
  for (Index i = 0; i < count(); ++i) {
    const auto insert = [&](Index column, double value) {
      if (value == 0) return;
      normals_.insertBack(i, column) = value;
      lengths_[i] = std::hypot(lengths_[i], value * units[column]);
    };
    const Origin& origin = origins_[i];
    normals_.startVec(i);
    if (origin.is_row()) {
      for (SparseMatrix::InnerIterator entry(problem.A, origin.index); entry; ++entry)
        insert(entry.col(), origin.sign() * entry.value());
    } else {
      insert(origin.index, origin.sign());
    }
  }
  normals_.finalize();
}

Step Constraints::step(Step::Action action, Side side) const {
  const Origin& origin = origins_[side.constraint];
  const bool fixed_from_below = origin.kind == Step::Constraint::upper_bound && side.sign < 0;
  return {action, fixed_from_below ? Step::Constraint::lower_bound : origin.kind, origin.index};
}

void Constraints::add_multiplier(Side side, double multiplier, Vector& on_rows, Vector& on_bounds) const {
  const Origin& origin = origins_[side.constraint];
  (origin.is_row() ? on_rows : on_bounds)[origin.index] += origin.sign() * side.sign * multiplier;
}

Vector Constraints::normal(Side side) const {
  Vector dense = Vector::Zero(normals_.cols());
  for (SparseMatrix::InnerIterator entry(normals_, side.constraint); entry; ++entry) {
    dense[entry.col()] = side.sign * entry.value();
  }
  return dense;
}

double Constraints::excess(Side side, const Vector& x) const {
  CompensatedSum sum(-limit(side.constraint));
  sum.add(-side.sign, width(side.constraint));
  sum.add_row_product(normals_, side.constraint, x);
  return side.sign * sum.value();
}

double Constraints::magnitude(Index i, const Vector& x) const {
  double sum = std::abs(limit(i));
  for (SparseMatrix::InnerIterator entry(normals_, i); entry; ++entry) sum += std::abs(entry.value() * x[entry.col()]);
  return sum;
}

void Constraints::widen(double relative_width, const Vector& x) {
  for (Index i = 0; i < count(); ++i) {
    if (origins_[i].is_row()) widths_[i] = relative_width * magnitude(i, x);
  }
}

double Constraints::largest_relative_width(const Vector& x) const {
  double widest = 0;
  for (Index i = 0; i < count(); ++i) {
    if (widths_[i] > 0) widest = std::max(widest, widths_[i] / magnitude(i, x));
  }
  return widest;
}

}  // namespace qpforge::detail::solve
