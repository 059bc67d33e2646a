#include "model/answer/roles.hpp"

#include "recipe/amount.hpp"

namespace qpforge::detail::model {
namespace {

/// 1, unless a user's x is so large that it would get lost.
double default_slack(const Recipe& recipe) {
  return recipe.x ? power_of_two_at_least(std::max(1.0, Magnitude::of(*recipe.x).largest * 0x1p-20)) : 1;
}

}  // namespace

Sizes::Sizes(const Recipe& recipe)
    : real(recipe.optimum == Values::real),
      multiplier_decades(recipe.multiplier_decades.value_or(0)),
      slack(recipe.slack ? *recipe.slack : default_slack(recipe)),
      slack_decades(recipe.slack_decades.value_or(0)) {}

Magnitude Sizes::multiplier() const {
  return Magnitude{1, Ladder(multiplier_decades, 1).smallest()} *
         (real ? Magnitude{1.5, random::portable::power_of_two(-answer_digits)} : zero_or_one);
}

Roles::Roles(Index members, Activity counts, const Sizes& sizes, const random::Stream& order,
             const random::Stream& values, bool signed_multipliers)
    : counts_(counts), sizes_(sizes), order_(members, order), values_(values), signed_(signed_multipliers) {}

Activity Roles::split(Index count, double active, double weakly_active, bool has_slack) {
  const Index strong = recipe::rounded_share(active, count);
  const Index weak = has_slack ? recipe::rounded_share(weakly_active, count - strong) : count - strong;
  return {strong, weak, count - strong - weak};
}

support::Numbers Roles::multipliers(support::Ids ids) const {
  support::Numbers sizes = support::map_ids(
      turns(ids), [ladder = Ladder(sizes_.multiplier_decades, counts_.active), active = counts_.active](Index turn) {
        return turn < active ? ladder(turn) : 0.0;
      });
  if (!sizes_.real && !signed_) return sizes;
  support::for_each_lane(std::ssize(ids), [stream = values_, real = sizes_.real, is_signed = signed_, in = ids.data(),
                                           out = sizes.data()](Index k) {
    const double drawn = stream.signed_real(in[k], answer_digits);
    out[k] *= std::copysign(real ? drawn : 1.0, is_signed ? drawn : 1.0);
  });
  return sizes;
}

support::Numbers Roles::slacks(support::Ids ids) const {
  const Index tight = counts_.active + counts_.weakly_active;
  return support::map_ids(turns(ids), [ladder = Ladder(sizes_.slack_decades, counts_.inactive), tight,
                                       slack = sizes_.slack, last = tight + counts_.inactive - 1](Index turn) {
    return turn < tight ? 0.0 : slack * ladder(turn > last ? 0 : turn - tight);
  });
}

}  // namespace qpforge::detail::model
