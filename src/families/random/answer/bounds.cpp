#include "families/random/answer/bounds.hpp"

namespace qpforge::detail::families {
namespace {

constexpr double no_bound = std::numeric_limits<double>::infinity();

}  // namespace

Bounds::Bounds(const RandomOptions& options)
    : candidates_{options.ray_variables(), options.n},
      sizes_(options.answer_scales()),
      counts_(ActiveSet::split(options.bounds, options.active_bounds, options.weakly_active, sizes_.slack > 0)),
      active_set_(candidates_.size(), counts_, sizes_, random::Stream(options.seed, random::Purpose::bound_roles),
                  random::Stream(options.seed, random::Purpose::bound_multipliers), false, options.drift),
      sides_(options.seed, random::Purpose::bound_sides),
      one_sided_(options.one_sided) {}

void Bounds::fill(Range variables, RowBatch& batch) const {
  batch.lb.assign(variables.size(), -no_bound);
  batch.ub.assign(variables.size(), no_bound);
  batch.z.assign(variables.size(), 0.0);
  const support::Subset own(support::ids_of(variables), candidates_);
  const support::IdList positions = active_set_.positions(own.ids);
  const support::Numbers multipliers = active_set_.multipliers(own.ids);
  const support::Numbers slacks = active_set_.slacks(own.ids);
  const Index bounded = counts_.active + counts_.weakly_active + counts_.inactive;
  for (std::size_t k = 0; k < positions.size(); ++k) {
    if (positions[k] >= bounded) continue;
    // The near side is the active or the slack one. The far side has the full slack, or 1 where there is none, or is
    // missing.
    const Index place = own.places[k];
    const bool near_is_upper = sides_.bits(2 * own.ids[k]) % 2 == 1;
    const double far = sides_.uniform(2 * own.ids[k] + 1) < one_sided_ ? no_bound : sizes_.slack > 0 ? sizes_.slack : 1;
    batch.lb[place] = batch.x[place] - (near_is_upper ? far : slacks[k]);
    batch.ub[place] = batch.x[place] + (near_is_upper ? slacks[k] : far);
    batch.z[place] = (near_is_upper ? multipliers[k] : -multipliers[k]) + 0.0;
  }
}

}  // namespace qpforge::detail::families
