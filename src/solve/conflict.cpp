#include "solve/conflict.hpp"

#include <algorithm>

namespace qpforge::detail::solve {

Conflict::Conflict(const ActiveSet& set, Side entering, const Vector& combination) : terms_{{entering, 1}} {
  const Constraints& constraints = set.constraints;
  for (Index k = 0; k < set.size(); ++k) {
    const bool remnant = std::abs(combination[k]) * set.length(k) <= 1e-20 * constraints.length(entering.constraint);
    if (!remnant && (combination[k] < 0 || !set.can_drop(k))) terms_.push_back({set.members[k], -combination[k]});
  }
  CompensatedVector sum_of_normals(Vector::Zero(set.x.size()));
  Vector sum_of_magnitudes = Vector::Zero(set.x.size());
  for (const auto& [side, weight] : terms_) {
    margin_ += weight * (constraints.excess(side, set.x) + constraints.width(side.constraint));
    magnitude_ += std::abs(weight) * constraints.magnitude(side.constraint, set.x);
    sum_of_normals.add_row(constraints.normals(), side.constraint, side.sign * weight);
    for (SparseMatrix::InnerIterator entry(constraints.normals(), side.constraint); entry; ++entry) {
      sum_of_magnitudes[entry.col()] += std::abs(weight * entry.value());
    }
  }
  const Vector left_over = sum_of_normals.value().cwiseAbs();
  normals_cancel_ = left_over.dot(set.x.cwiseAbs()) <= margin_ / 2 &&
                    largest_magnitude(left_over) <= 1e-10 * largest_magnitude(sum_of_magnitudes);
}

}  // namespace qpforge::detail::solve
