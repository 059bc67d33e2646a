#include "families/random/answer/active_rows.hpp"

namespace qpforge::detail::families {

ActiveRows::ActiveRows(const RandomOptions& options, const Constraints& constraints) {
  const AnswerScales sizes = options.answer_scales();
  const auto add_group = [&](Range rows, Activity counts, bool equalities) {
    if (rows.empty()) return;
    const random::Stream order(options.seed, random::Purpose::roles, groups_.size());
    groups_.push_back({rows, ActiveSet(rows.size(), counts, sizes, order,
                                       random::Stream(options.seed, random::Purpose::multipliers, groups_.size()),
                                       equalities, options.drift)});
    if (counts.active > 0) magnitude_ = sizes.multiplier();
  };
  const auto add_inequalities = [&](Range rows, bool has_slack) {
    const Activity counts =
        ActiveSet::split(rows.size(), options.active, options.weakly_active, has_slack && sizes.slack > 0);
    add_group(rows, counts, false);
    inequalities_ = {inequalities_.active + counts.active, inequalities_.weakly_active + counts.weakly_active,
                     inequalities_.inactive + counts.inactive};
  };

  const Index equalities = options.rows.equalities();
  const Range dense = constraints.dense().rows();
  Range closed = closed_rows(options);
  if (closed.empty()) closed = {equalities, equalities};
  add_group({0, equalities}, {.active = equalities}, true);
  add_inequalities({equalities, closed.begin}, true);
  add_inequalities(closed, false);
  add_inequalities({closed.end, dense.begin}, true);
  add_inequalities(dense, true);
  if (!options.lambda.empty()) adopt(options.lambda, equalities, constraints);
}

void ActiveRows::adopt(std::span<const double> stored, Index equalities, const Constraints& constraints) {
  const Index count = std::ssize(stored);
  const support::IdList rows = constraints.unshuffled({0, count});
  given_.resize(count);
  for (Index k = 0; k < count; ++k) given_[rows[k]] = stored[k];
  magnitude_ = Magnitude::of(stored);
  inequalities_ = {};
  for (Index first = equalities; first < count; first += constraints.batch()) {
    const support::Numbers room = slacks(support::ids_of({first, std::min(first + constraints.batch(), count)}));
    for (Index k = 0; k < std::ssize(room); ++k) {
      ++(given_[first + k] > 0 ? inequalities_.active
         : room[k] > 0         ? inequalities_.inactive
                               : inequalities_.weakly_active);
    }
  }
}

support::Numbers ActiveRows::multipliers(support::Ids rows) const {
  if (!given_.empty()) return implicit_vector_of(given_)(rows);
  support::Numbers values(rows.size(), 0.0);
  for (const Group& group : groups_)
    support::add_within(
        rows, group.rows, [&](support::Ids own) { return group.active_set.multipliers(own); }, values);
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
