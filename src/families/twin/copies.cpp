#include "families/twin/copies.hpp"

#include <algorithm>

namespace qpforge::detail::families {

Copies::Copies(const Original& original, const ResolvedRecipe& resolved)
    : n_(original.n),
      optimum_(resolved.near ? find_optimum_near(original, *resolved.near->contents)
                             : draw_optimum(original, resolved)),
      units_(original, optimum_.x),
      drift_(resolved),
      vary_(resolved.copies > 1 || drift_.is_on()),
      phases_(*resolved.seed, random::Purpose::twin, 4) {
  if (!vary_) return;
  for (Index item = 0; item <= n_; ++item) first_offsets_.push_back(Drift::triangle(phases_.uniform(item)));
  for (Index j = 0; j < n_; ++j) {
    const double size = optimum_.x[j] != 0 ? std::abs(optimum_.x[j]) : units_.typical_x;
    amplitudes_.push_back(std::min(size / 16, constraint(j).state.slack / 4));
  }
  if (drift_.is_on()) arrange_ring(*resolved.drift);
}

void Copies::arrange_ring(double drift) {
  constexpr double furthest_slack = 1e3;  // A side that is more units away than this stands for infinity.
  std::vector<std::pair<double, Index>> active;
  std::vector<std::pair<double, Index>> inactive;
  for (Index k = 0; k < std::ssize(optimum_.constraints); ++k) {
    const Constraint& one = constraint(k);
    const auto [multiplier, slack] = one.state;
    const double room = std::min(units_.slack[k] / 16, (one.sides.upper - one.sides.lower) / 2);
    exchanged_.push_back(multiplier != 0 ? State{.slack = room} : State{one.outwards() * units_.multiplier[k] / 16});
    if (one.is_equality() || slack > furthest_slack * units_.slack[k]) continue;
    if (multiplier != 0) active.emplace_back(std::abs(multiplier) / units_.multiplier[k], k);
    if (multiplier == 0) inactive.emplace_back(slack / units_.slack[k], k);
  }
  if (active.empty()) return;
  window_ = static_cast<Index>(std::ceil(std::max(0.25, drift / 2) * static_cast<double>(active.size())));
  slide_ = drift_.window_shift(std::ssize(active), 2 * window_);
  places_.assign(exchanged_.size(), -1);
  // If too few constraints are inactive, their half of the ring has empty places.
  for (Index first = 0; auto* half : {&active, &inactive}) {
    std::ranges::sort(*half);
    for (Index rank = 0; rank < std::min(window_, std::ssize(*half)); ++rank)
      places_[(*half)[rank].second] = first + rank;
    first = window_;
  }
}

double Copies::largest_x(Index j) const {
  return std::max(std::abs(optimum_.x[j]) + (vary_ ? amplitudes_[j] : 0), is_on_ring(j) ? std::abs(exchanged_x(j)) : 0);
}

double Copies::largest_multiplier(Index k) const {
  const double either = constraint(k).state.multiplier + (is_on_ring(k) ? exchanged_[k].multiplier : 0);
  return std::abs(either) * (vary_ ? 1 + 1.0 / 16 : 1);
}

}  // namespace qpforge::detail::families
