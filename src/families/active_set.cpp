#include "families/active_set.hpp"

#include "families/amount.hpp"

namespace qpforge::detail::families {

Magnitude AnswerScales::multiplier() const {
  if (multiplier_unit == 0) return {};
  return Magnitude::of(multiplier_unit) * Magnitude{1, GeometricSpread(multiplier_decades, 1).smallest()} *
         (real ? Magnitude{1.5, random::portable::power_of_two(-answer_digits)} : zero_or_one);
}

ActiveSet::ActiveSet(Index members, Activity counts, const AnswerScales& sizes, const random::Stream& order,
                     const random::Stream& values, bool signed_multipliers, const Drift& drift)
    : counts_(counts),
      sizes_(sizes),
      order_(members, order),
      values_(values),
      signed_(signed_multipliers),
      counted_(counts.active + counts.weakly_active + counts.inactive),
      rotation_(counts.active < counted_
                    ? drift.round_dithered(drift.window_shift(counts.active, counted_), members) % counted_
                    : 0) {}

Activity ActiveSet::split(Index count, double active, double weakly_active, bool has_slack) {
  const Index strong = rounded_share(active, count);
  const Index weak = has_slack ? rounded_share(weakly_active, count - strong) : count - strong;
  return {strong, weak, count - strong - weak};
}

support::IdList ActiveSet::positions(support::Ids ids) const {
  if (rotation_ == 0) return initial_positions(ids);
  return support::map_ids(initial_positions(ids), [by = rotation_, ring = counted_](Index place) {
    return place >= ring ? place : place + by - (place + by >= ring ? ring : 0);
  });
}

support::Numbers ActiveSet::multipliers(support::Ids ids) const {
  support::Numbers sizes = support::map_ids(
      positions(ids),
      [spread = GeometricSpread(sizes_.multiplier_decades, counts_.active), active = counts_.active,
       unit = sizes_.multiplier_unit](Index position) { return position < active ? unit * spread(position) : 0.0; });
  if (!sizes_.real && !signed_) return sizes;
  support::for_each_lane(std::ssize(ids), [stream = values_, real = sizes_.real, is_signed = signed_, in = ids.data(),
                                           out = sizes.data()](Index k) {
    const double drawn = stream.signed_real(in[k], answer_digits);
    out[k] *= std::copysign(real ? drawn : 1.0, is_signed ? drawn : 1.0);
  });
  return sizes;
}

support::Numbers ActiveSet::slacks(support::Ids ids) const {
  const Index tight = counts_.active + counts_.weakly_active;
  return support::map_ids(positions(ids), [spread = GeometricSpread(sizes_.slack_decades, counts_.inactive), tight,
                                           slack = sizes_.slack, last = tight + counts_.inactive - 1](Index position) {
    return position < tight ? 0.0 : slack * spread(position > last ? 0 : position - tight);
  });
}

}  // namespace qpforge::detail::families
