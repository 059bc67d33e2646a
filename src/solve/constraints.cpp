#include "solve/constraints.hpp"

#include <algorithm>
#include <cmath>

namespace qpforge::detail::solve {

Constraints::Constraints(const Problem& problem, const Vector& units) {
  using enum Step::Constraint;
  for (Index i = 0; i < problem.b.size(); ++i) {
    if (std::isfinite(problem.b[i])) origins_.push_back({row, i, problem.b[i], i < problem.equalities});
  }
  for (Index j = 0; j < units.size(); ++j) {
    const bool has_lower = j < problem.lb.size() && std::isfinite(problem.lb[j]);
    const bool has_upper = j < problem.ub.size() && std::isfinite(problem.ub[j]);
    const bool fixed = has_lower && has_upper && problem.lb[j] == problem.ub[j];
    if (has_lower && !fixed) origins_.push_back({lower_bound, j, -problem.lb[j], false});
    if (has_upper) origins_.push_back({upper_bound, j, problem.ub[j], fixed});
  }
  normals_.resize(std::ssize(origins_), units.size());
  normals_.reserve(problem.A.nonZeros() + problem.lb.size() + problem.ub.size());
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
    if (origin.kind == row) {
      for (SparseMatrix::InnerIterator entry(problem.A, origin.index); entry; ++entry)
        insert(entry.col(), entry.value());
    } else {
      insert(origin.index, origin.kind == upper_bound ? 1 : -1);
    }
  }
  normals_.finalize();
}

Step Constraints::step(Step::Action action, Side side) const {
  const Origin& origin = origins_[side.constraint];
  const bool fixed_from_below = origin.kind == Step::Constraint::upper_bound && side.sign < 0;
  return {action, fixed_from_below ? Step::Constraint::lower_bound : origin.kind, origin.index};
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

void Constraints::widen(double share, const Vector& x) {
  for (Index i = 0; i < count(); ++i) {
    if (origins_[i].kind == Step::Constraint::row) widths_[i] = share * magnitude(i, x);
  }
}

double Constraints::widest_share(const Vector& x) const {
  double widest = 0;
  for (Index i = 0; i < count(); ++i) {
    if (widths_[i] > 0) widest = std::max(widest, widths_[i] / magnitude(i, x));
  }
  return widest;
}

}  // namespace qpforge::detail::solve
