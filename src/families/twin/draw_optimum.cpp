#include <algorithm>

#include "families/active_set.hpp"
#include "families/twin/optimum.hpp"

namespace qpforge::detail::families {
namespace {

/// The binary digits of each drawn number. They are few, to leave room for the digits of the user's entries.
constexpr int drawn_digits = 8;

class OptimumDraws {
 public:
  OptimumDraws(const Original& original, const ResolvedRecipe& resolved)
      : original_(original), recipe_(resolved), sides_(stream(0)), sizes_(stream(1)) {}

  Optimum draw() {
    const Index n = original_.n;
    for (Index k = 0; k < original_.constraints(); ++k) optimum_.constraints.push_back(choose_near_side(k));
    draw_states({0, n}, *recipe_.active_bounds, 2);
    draw_states({n, original_.constraints()}, *recipe_.active, 3);
    for (Index j = 0; j < n; ++j) optimum_.x.push_back(place_variable(j));
    for (Index k = n; k < original_.constraints(); ++k) place_row(k);
    return optimum_;
  }

 private:
  random::Stream stream(std::uint64_t part) const { return {*recipe_.seed, random::Purpose::twin, part}; }

  /// Whether a side is so large, as 1e20 is, that it must never be made active. That includes a bound far from the
  /// variable's feasible value nearest to 0, since x would have to go there.
  bool stands_for_infinity(Index k, double side) const {
    const Sides own = original_.sides(k);
    return k < original_.n ? std::abs(side - std::clamp(0.0, own.lower, own.upper)) >= 1e8 : std::abs(side) >= 1e15;
  }
  bool is_free(Index k) const { return stands_for_infinity(k, optimum_.constraints[k].near_side()); }

  Constraint choose_near_side(Index k) const {
    const Sides own = original_.sides(k);
    const bool at_upper =
        stands_for_infinity(k, own.lower) || (!stands_for_infinity(k, own.upper) && sides_.bits(k) % 2 == 1);
    return {own, at_upper, {}};
  }

  /// Draws the multipliers and slacks of a range of constraints. An equality gets a multiplier of either sign. The
  /// inequalities become active, weakly active and inactive in exactly the shares that were asked for.
  void draw_states(Range range, double active, std::uint64_t part) {
    support::IdList members;
    for (Index k = range.begin; k < range.end; ++k) {
      Constraint& one = optimum_.constraints[k];
      if (one.is_equality()) {
        one.state.multiplier = sizes_.signed_real(k, drawn_digits);
      } else if (!is_free(k)) {
        members.push_back(k);
      }
    }
    const Index count = std::ssize(members);
    if (count == 0) return;
    const AnswerScales scales{false, recipe_.multiplier_decades.value_or(0), *recipe_.slack,
                              recipe_.slack_decades.value_or(0)};
    const ActiveSet set(count, ActiveSet::split(count, active, recipe_.weakly_active.value_or(0), scales.slack > 0),
                        scales, stream(part), sizes_, false, Drift(0, 0));
    const support::Numbers multipliers = set.multipliers(support::ids_of({0, count}));
    const support::Numbers slacks = set.slacks(support::ids_of({0, count}));
    for (Index member = 0; member < count; ++member) {
      Constraint& one = optimum_.constraints[members[member]];
      const double size = std::abs(sizes_.signed_real(members[member], drawn_digits));
      one.state = {one.outwards() * size * multipliers[member],
                   std::min(size * slacks[member], (one.sides.upper - one.sides.lower) / 2)};
    }
  }

  double place_variable(Index j) {
    Constraint& bound = optimum_.constraints[j];
    if (!is_free(j)) return bound.near_side() - bound.outwards() * bound.state.slack;
    const double x = sizes_.signed_real(j, drawn_digits);
    bound.state.slack = std::min(x - bound.sides.lower, bound.sides.upper - x);
    return x;
  }

  /// Moves an inequality's sides so that it has its drawn slack. A two-sided row keeps its width.
  void place_row(Index k) {
    Constraint& row = optimum_.constraints[k];
    if (row.is_equality()) return;
    if (is_free(k)) {
      row.at_upper = row.sides.upper < -row.sides.lower;
      row.state.slack = std::abs(row.near_side());
      return;
    }
    const double near = original_.value(k, optimum_.x) + row.outwards() * row.state.slack;
    double& far = row.at_upper ? row.sides.lower : row.sides.upper;
    if (!stands_for_infinity(k, far)) far = near - row.outwards() * (row.sides.upper - row.sides.lower);
    (row.at_upper ? row.sides.upper : row.sides.lower) = near;
  }

  const Original& original_;
  const ResolvedRecipe& recipe_;
  random::Stream sides_;
  random::Stream sizes_;
  Optimum optimum_;
};

}  // namespace

Optimum draw_optimum(const Original& original, const ResolvedRecipe& resolved) {
  return OptimumDraws(original, resolved).draw();
}

}  // namespace qpforge::detail::families
