#include "model/answer/bounds.hpp"

#include "recipe/amount.hpp"

namespace qpforge::detail::model {
namespace {

constexpr double no_bound = std::numeric_limits<double>::infinity();

}  // namespace

Bounds::Bounds(const Recipe& recipe)
    : candidates_{recipe.status == Status::unbounded ? *recipe.cause_size : 0, *recipe.n},
      sizes_(recipe),
      counts_(Roles::split(recipe::count_of(recipe.bounds), recipe.active_bounds.value_or(0),
                           recipe.weakly_active.value_or(0), sizes_.slack > 0)),
      roles_(candidates_.size(), counts_, sizes_, random::Stream(*recipe.seed, random::Purpose::bound_roles),
             random::Stream(*recipe.seed, random::Purpose::bound_multipliers), false),
      sides_(*recipe.seed, random::Purpose::bound_sides),
      one_sided_(recipe.one_sided.value_or(0)) {}

void Bounds::fill(Range variables, Block& block) const {
  block.lb.assign(variables.size(), -no_bound);
  block.ub.assign(variables.size(), no_bound);
  block.z.assign(variables.size(), 0.0);
  const support::Subset own(support::ids_of(variables), candidates_);
  const support::IdList turns = roles_.turns(own.ids);
  const support::Numbers multipliers = roles_.multipliers(own.ids);
  const support::Numbers slacks = roles_.slacks(own.ids);
  const Index bounded = counts_.active + counts_.weakly_active + counts_.inactive;
  for (std::size_t k = 0; k < turns.size(); ++k) {
    if (turns[k] >= bounded) continue;
    // The role belongs to the near side. The far side has the full slack, or 1 where there is none, or is missing.
    const Index place = own.places[k];
    const bool near_is_upper = sides_.bits(2 * own.ids[k]) % 2 == 1;
    const double far = sides_.uniform(2 * own.ids[k] + 1) < one_sided_ ? no_bound : sizes_.slack > 0 ? sizes_.slack : 1;
    block.lb[place] = block.x[place] - (near_is_upper ? far : slacks[k]);
    block.ub[place] = block.x[place] + (near_is_upper ? slacks[k] : far);
    block.z[place] = (near_is_upper ? multipliers[k] : -multipliers[k]) + 0.0;
  }
}

void replace_infinities(Block& block, double stand_in) {
  for (double& bound : block.lb) bound = std::max(bound, -stand_in);
  for (double& bound : block.ub) bound = std::min(bound, stand_in);
}

}  // namespace qpforge::detail::model
