#include "families/random/jacobi/rotations.hpp"

namespace qpforge::detail::families {
namespace {

std::optional<random::portable::Direction> fixed_direction(std::optional<Angle> angle) {
  if (!angle) return random::portable::Direction{0.8, 0.6};
  if (angle->random) return std::nullopt;
  return random::portable::direction(angle->radians / (2 * std::numbers::pi));
}

}  // namespace

Rotations::Rotations(const RotationPlan& plan, Pairing pairing, std::optional<Angle> angle, ImplicitVector diagonal)
    : plan_(plan),
      pairs_(pairing == Pairing::sweeps ? pairs_by_sweeps(plan) : independent_pairs(plan)),
      fixed_angle_(fixed_direction(angle)),
      angles_(plan.seed, random::Purpose::angles),
      diagonal_(std::move(diagonal)) {}

void Rotations::entries(Index sweep, support::Ids ids, const Index* partners, double* own, double* other) const {
  const auto fill = [&](auto direction_of) {
    support::for_each_lane(std::ssize(ids), [=, in = ids.data()](Index k) {
      const Index i = in[k];
      const Index partner = partners[k];
      const random::portable::Direction direction = direction_of(i < partner ? i : partner);
      const double sine = i < partner ? direction.sin : -direction.sin;
      own[k] = i == partner ? 1.0 : direction.cos;
      other[k] = i == partner ? 0.0 : sine;
    });
  };
  if (fixed_angle_)
    return fill([cos = fixed_angle_->cos, sin = fixed_angle_->sin](Index) {
      return random::portable::Direction{cos, sin};
    });
  fill([angles = angles_, first = static_cast<std::uint64_t>(sweep) * plan_.size](Index lower) {
    return random::portable::direction(angles.uniform(first + lower));
  });
}

}  // namespace qpforge::detail::families
