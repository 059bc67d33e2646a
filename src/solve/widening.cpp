#include "solve/widening.hpp"

#include <algorithm>

namespace qpforge::detail::solve {
namespace {

constexpr double least_share = 1e-15;
constexpr double greatest_share = 1e-10;

bool is_widest(double share) { return share > greatest_share / 2; }

}  // namespace

bool Widening::could_explain(Side entering, const Direction& direction) const {
  const Constraints& constraints = set_.constraints;
  const double violation = constraints.excess(entering, set_.x);
  double magnitude = constraints.magnitude(entering.constraint, set_.x);
  if (direction.nearly_dependent && !is_widest(share_) && violation < 10 * greatest_share * magnitude) return true;
  const double bound_on_magnitudes = 2 * direction.total_length * set_.x.cwiseQuotient(set_.factors.units()).norm();
  if (share_ > 0 || violation > least_share * bound_on_magnitudes) return false;
  // Rounding in the last digits of the active limits reaches this constraint through the combination.
  for (Index k = 0; k < set_.size(); ++k) {
    const double weight = std::abs(direction.combination[k]);
    if (weight != 0) magnitude += weight * constraints.magnitude(set_.members[k].constraint, set_.x);
  }
  return violation <= least_share * magnitude;
}

bool Widening::grow() {
  if (is_widest(share_)) return false;
  share_ = std::max(10 * share_, least_share);
  set_.widen(share_);
  return true;
}

bool Widening::refit() {
  if (refits_left_ == 0 || set_.constraints.widest_share(set_.sizes()) <= 100 * share_) return false;
  --refits_left_;
  set_.widen(share_);
  return true;
}

}  // namespace qpforge::detail::solve
