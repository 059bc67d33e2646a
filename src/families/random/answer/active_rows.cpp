#include "families/random/answer/active_rows.hpp"

namespace qpforge::detail::families {

ActiveRows::ActiveRows(const RandomOptions& options, const Constraints& constraints) {
  const AnswerScales sizes = options.answer_scales();
  const Index equalities = options.rows.equalities();
  const Range simplex{options.m - options.rows.simplex, options.m};
  const Range dense{constraints.dense().rows().begin, simplex.begin};
  Range closed = closed_rows(options);
  if (closed.empty()) closed = {equalities, equalities};

  const auto add_group = [&](Range rows, RowKinds kinds, Activity counts) {
    if (rows.empty()) return;
    const random::Stream order(options.seed, random::Purpose::roles, groups_.size());
    groups_.push_back({rows, kinds,
                       ActiveSet(rows.size(), counts, sizes, order,
                                 random::Stream(options.seed, random::Purpose::multipliers, groups_.size()),
                                 kinds.plain == RowKind::equality, options.drift)});
    if (counts.active > 0) magnitude_ = sizes.multiplier();
  };
  const auto add_equalities = [&](Range rows) {
    add_group(rows, {.plain = RowKind::equality, .constrained = rows.size()}, {.active = rows.size()});
  };
  // Each group gets its share of the free and of the two-sided rows.
  const auto distributor = [](Index count, Index among) {
    return [count, among, place = Index{0}](Index places) mutable {
      place += places;
      return marks_before(place, count, among) - marks_before(place - places, count, among);
    };
  };
  auto free_among = distributor(options.free_rows, simplex.begin - equalities - closed.size());
  auto two_sided_among = distributor(options.two_sided_rows, simplex.begin - equalities - options.free_rows);
  const auto add_inequalities = [&](Range rows, bool is_open) {
    const Index free = is_open ? free_among(rows.size()) : 0;
    const Index constrained = rows.size() - free;
    const Activity counts =
        ActiveSet::split(constrained, options.active, options.weakly_active, is_open && sizes.slack > 0);
    add_group(rows,
              {.constrained = constrained, .two_sided = two_sided_among(constrained), .keeps_upper_sides = !is_open},
              counts);
    inequalities_ = {inequalities_.active + counts.active, inequalities_.weakly_active + counts.weakly_active,
                     inequalities_.inactive + counts.inactive + free};
  };

  add_equalities({0, equalities});
  add_inequalities({equalities, closed.begin}, true);
  add_inequalities(closed, false);
  add_inequalities({closed.end, dense.begin}, true);
  add_inequalities(dense, true);
  add_equalities(simplex);
  // The simplex's equality is not among the first rows, so a file counts it as an active inequality.
  inequalities_.active += simplex.size();
  if (!options.lambda.empty()) use_given_lambda(options.lambda, equalities, constraints);
}

void ActiveRows::use_given_lambda(std::span<const double> stored, Index equalities, const Constraints& constraints) {
  const Index count = std::ssize(stored);
  const support::IdList rows = constraints.unshuffled({0, count});
  given_.resize(count);
  for (Index k = 0; k < count; ++k) given_[rows[k]] = stored[k];
  magnitude_ = Magnitude::of(stored);
  inequalities_ = {};
  constexpr Index batch = 2048;
  for (Index first = equalities; first < count; first += batch) {
    const support::Numbers room = slacks(support::ids_of({first, std::min(first + batch, count)}));
    for (Index k = 0; k < std::ssize(room); ++k) {
      ++(given_[first + k] > 0 ? inequalities_.active
         : room[k] > 0         ? inequalities_.inactive
                               : inequalities_.weakly_active);
    }
  }
}

support::Numbers ActiveRows::Group::multipliers(support::Ids own) const {
  support::Numbers values = active_set.multipliers(own);
  if (kinds.two_sided == 0) return values;
  const support::IdList places = active_set.initial_positions(own);
  for (std::size_t k = 0; k < values.size(); ++k) {
    if (values[k] != 0 && kinds.at(places[k]) == RowKind::near_lower) values[k] = -values[k];
  }
  return values;
}

std::vector<RowKind> ActiveRows::kinds(support::Ids rows) const {
  std::vector<RowKind> all(rows.size());
  for (const Group& group : groups_) {
    const support::Subset own(rows, group.rows);
    const support::IdList places = group.active_set.initial_positions(own.ids);
    for (std::size_t k = 0; k < places.size(); ++k) all[own.places[k]] = group.kinds.at(places[k]);
  }
  return all;
}

support::Numbers ActiveRows::multipliers(support::Ids rows) const {
  if (!given_.empty()) return implicit_vector_of(given_)(rows);
  support::Numbers values(rows.size(), 0.0);
  for (const Group& group : groups_)
    support::add_within(
        rows, group.rows, [&](support::Ids own) { return group.multipliers(own); }, values);
  return values;
}

support::Numbers ActiveRows::slacks(support::Ids rows) const {
  support::Numbers values(rows.size(), 0.0);
  for (const Group& group : groups_)
    support::add_within(
        rows, group.rows, [&](support::Ids own) { return group.active_set.slacks(own); }, values);
  for (std::size_t k = 0; !given_.empty() && k < rows.size(); ++k) values[k] = given_[rows[k]] == 0 ? values[k] : 0;
  return values;
}

}  // namespace qpforge::detail::families
