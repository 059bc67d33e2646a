#include "solve/pricing.hpp"

#include <algorithm>
#include <limits>
#include <utility>

namespace qpforge::detail::solve {
namespace {

constexpr double first_tolerance = 16 * std::numeric_limits<double>::epsilon();
constexpr Index shortlist_length = 32;

/// Whether a scan of all constraints is cheap beside a pass over J, which each step needs anyway.
bool is_cheap_to_scan(const SparseMatrix& normals) {
  return normals.nonZeros() < std::max<Index>(100'000, normals.cols() * normals.cols() / 8);
}

}  // namespace

Pricing::Pricing(const ActiveSet& set)
    : set_(set),
      tolerances_(Vector::Constant(set.constraints.count(), first_tolerance)),
      allowances_(Vector::Zero(set.constraints.count())),
      scans_are_cheap_(is_cheap_to_scan(set.constraints.normals())) {}

std::optional<Side> Pricing::choose() {
  if (scans_are_cheap_) shortlist_.clear();
  for (const Candidate& earlier : std::exchange(shortlist_, {})) consider(earlier.side.constraint);
  if (shortlist_.empty()) {
    for (Index i = 0; i < set_.constraints.count(); ++i) consider(i);
  }
  if (shortlist_.empty()) return std::nullopt;

  const Index kept = std::min(std::ssize(shortlist_), scans_are_cheap_ ? 1 : shortlist_length);
  std::ranges::partial_sort(shortlist_, shortlist_.begin() + kept, std::greater(), [](const Candidate& candidate) {
    return std::tuple(candidate.equality, candidate.distance, -candidate.side.constraint);
  });
  shortlist_.resize(kept);
  const Side worst = shortlist_.front().side;
  tolerances_[worst.constraint] *= 1.25;
  return worst;
}

void Pricing::postpone(Side side) {
  allowances_[side.constraint] = 2 * std::abs(set_.constraints.excess(side, set_.x));
}

bool Pricing::recall_postponed() {
  const bool any = largest_magnitude(allowances_) > 0;
  allowances_.setZero();
  return any;
}

void Pricing::consider(Index i) {
  if (set_.is_member[i]) return;
  const Constraints& constraints = set_.constraints;
  const double rough_excess = constraints.normals().row(i).dot(set_.x) - constraints.limit(i);
  const Side side{i, constraints.is_equality(i) && rough_excess < 0 ? -1.0 : 1.0};
  const double violation = side.sign * rough_excess - constraints.width(i);
  const double allowed = allowances_[i] + set_.uncertainty * constraints.length(i);
  if (!(violation > allowed) || violation <= allowed + tolerances_[i] * constraints.magnitude(i, set_.x)) return;
  // An empty row that is violated is infinitely far away, and so comes first.
  shortlist_.push_back({side, constraints.is_strict_equality(i), violation / constraints.length(i)});
}

}  // namespace qpforge::detail::solve
