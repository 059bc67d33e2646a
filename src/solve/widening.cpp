#include "solve/widening.hpp"

#include <algorithm>

namespace qpforge::detail::solve {
namespace {

constexpr double least_relative_width = 1e-15;
constexpr double greatest_relative_width = 1e-10;

bool is_widest(double relative_width) { return relative_width > greatest_relative_width / 2; }

}  // namespace

bool Widening::could_explain(Side entering, const Direction& direction) const {
  const Constraints& constraints = set_.constraints;
  const double violation = constraints.excess(entering, set_.x);
  double magnitude = constraints.magnitude(entering.constraint, set_.x);
  if (direction.nearly_dependent && !is_widest(relative_width_) && violation < 10 * greatest_relative_width * magnitude)
    return true;
  const double bound_on_magnitudes = 2 * direction.total_length * set_.x.cwiseQuotient(set_.factors.units()).norm();
  if (relative_width_ > 0 || violation > least_relative_width * bound_on_magnitudes) return false;
  // Rounding in the last digits of the active limits reaches this constraint through the combination.
  for (Index k = 0; k < set_.size(); ++k) {
    const double weight = std::abs(direction.combination[k]);
    if (weight != 0) magnitude += weight * constraints.magnitude(set_.members[k].constraint, set_.x);
  }
  return violation <= least_relative_width * magnitude;
}

bool Widening::grow() {
  if (is_widest(relative_width_)) return false;
  relative_width_ = std::max(10 * relative_width_, least_relative_width);
  set_.widen(relative_width_);
  return true;
}

bool Widening::refit() {
  if (refits_left_ == 0 || set_.constraints.largest_relative_width(set_.sizes()) <= 100 * relative_width_) return false;
  --refits_left_;
  set_.widen(relative_width_);
  return true;
}

}  // namespace qpforge::detail::solve
