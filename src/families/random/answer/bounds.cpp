#include "families/random/answer/bounds.hpp"

namespace qpforge::detail::families {
namespace {

constexpr double no_bound = std::numeric_limits<double>::infinity();

Range inactive_positions(const Activity& counts) {
  const Index first = counts.active + counts.weakly_active;
  return {first, first + counts.inactive};
}

}  // namespace

Bounds::Bounds(const RandomOptions& options)
    : options_(options),
      candidates_{options.ray_variables(), options.n},
      inactive_(inactive_positions(options.bound_counts)),
      fixed_{inactive_.end, inactive_.end + options.fixed_variables},
      active_set_(candidates_.size(), options.bound_counts, options.answer_scales(),
                  random::Stream(options.seed, random::Purpose::bound_roles),
                  random::Stream(options.seed, random::Purpose::bound_multipliers), false, options.drift),
      fixed_set_(fixed_.size(), {.active = fixed_.size()}, options.answer_scales(),
                 random::Stream(options.seed, random::Purpose::bound_roles, 1),
                 random::Stream(options.seed, random::Purpose::bound_multipliers, 1), true, options.drift),
      sides_(options.seed, random::Purpose::bound_sides),
      room_(options.slack_decades, inactive_.size()),
      // This is about 1e-9, and below every x that is off its bound.
      tiny_(std::min(0x1p-30, room_.smallest() / 4)) {}

Activity Bounds::counts() const {
  Activity all = options_.bound_counts;
  all.active += fixed_.size();
  return all;
}

bool Bounds::near_is_upper(Index candidate) const {
  const bool has_either = options_.bound_kind == BoundKind::around || options_.bound_kind == BoundKind::near_zero;
  return has_either && sides_.bits(2 * candidate) % 2 == 1;
}

double Bounds::near_bound(Index candidate) const {
  if (options_.bound_kind != BoundKind::near_zero) return 0;
  return sides_.bits(2 * candidate) / 2 % 2 == 1 ? tiny_ : -tiny_;
}

// The weights are ones and twos that add up to a power of two. For a real-valued optimum, each pair of neighbours moves
// a random amount from one to the other.
double Bounds::simplex_weight(Index k) const {
  const auto count = static_cast<double>(inactive_.size());
  const double weight = static_cast<double>(k) < power_of_two_at_least(count) - count ? 2 : 1;
  if (!options_.real_optimum || (k ^ 1) >= inactive_.size()) return weight;
  const double moved = std::abs(sides_.signed_real(k / 2, answer_digits)) - 1;
  return k % 2 == 0 ? weight + moved : weight - moved;
}

void Bounds::place(support::Ids variables, support::Numbers& x) const {
  const BoundKind kind = options_.bound_kind;
  if (kind == BoundKind::around) return;
  const support::Subset own(variables, candidates_);
  const support::IdList positions = active_set_.positions(own.ids);
  for (std::size_t k = 0; k < positions.size(); ++k) {
    double& entry = x[own.places[k]];
    const Index step = positions[k] - inactive_.begin;
    if (step < 0) {
      entry = near_bound(own.ids[k]);
    } else if (kind == BoundKind::simplex) {
      entry = step < inactive_.size() ? simplex_weight(step) : 0;
    } else if (step < inactive_.size()) {
      const double size = room_(step) * (options_.real_optimum ? std::abs(entry) : 1);
      entry = near_is_upper(own.ids[k]) ? -size : size;
    } else if (kind == BoundKind::nonnegative && fixed_.contains(positions[k])) {
      entry = std::abs(entry);
    }
  }
}

Magnitude Bounds::placed_magnitude(Magnitude drawn) const {
  if (options_.bound_kind == BoundKind::around) return drawn;
  if (options_.bound_kind == BoundKind::simplex) return drawn + zero_or_one;
  const bool has_tiny = options_.bound_kind == BoundKind::near_zero && inactive_.begin > 0;
  return either(drawn * Magnitude{1, room_.smallest()}, Magnitude::of(has_tiny ? tiny_ : 0));
}

void Bounds::fill_fixed(const support::Subset& own, support::Ids positions, RowBatch& batch) const {
  const support::Subset fixed(positions, fixed_);
  if (fixed.ids.empty()) return;
  const support::Numbers multipliers = fixed_set_.multipliers(fixed.ids);
  for (std::size_t k = 0; k < multipliers.size(); ++k) {
    const Index place = own.places[fixed.places[k]];
    batch.lb[place] = batch.ub[place] = batch.x[place];
    batch.z[place] = multipliers[k] + 0.0;
  }
}

void Bounds::fill(Range variables, RowBatch& batch) const {
  batch.lb.assign(variables.size(), -no_bound);
  batch.ub.assign(variables.size(), no_bound);
  batch.z.assign(variables.size(), 0.0);
  const support::Subset own(support::ids_of(variables), candidates_);
  const support::IdList positions = active_set_.positions(own.ids);
  const support::Numbers multipliers = active_set_.multipliers(own.ids);
  const support::Numbers slacks = active_set_.slacks(own.ids);
  const BoundKind kind = options_.bound_kind;
  const double one_sided = kind == BoundKind::nonnegative || kind == BoundKind::simplex ? 1 : options_.one_sided;
  for (std::size_t k = 0; k < positions.size(); ++k) {
    if (positions[k] >= inactive_.end) continue;
    const Index place = own.places[k];
    const double x = batch.x[place];
    const bool upper = near_is_upper(own.ids[k]);
    const double near = kind != BoundKind::around ? options_.x_unit * near_bound(own.ids[k])
                        : upper                   ? x + slacks[k]
                                                  : x - slacks[k];
    const double far = sides_.uniform(2 * own.ids[k] + 1) < one_sided ? no_bound : options_.far_slack();
    batch.lb[place] = upper ? x - far : near;
    batch.ub[place] = upper ? near : x + far;
    batch.z[place] = (upper ? multipliers[k] : -multipliers[k]) + 0.0;
  }
  fill_fixed(own, positions, batch);
}

}  // namespace qpforge::detail::families
