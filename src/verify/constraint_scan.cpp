#include "verify/constraint_scan.hpp"

#include "verify/excess.hpp"

namespace qpforge::detail::verify {
namespace {

void count_state(Activity& activity, double multiplier, bool tight) {
  const Index active = multiplier != 0 ? 1 : 0;
  const Index weakly_active = (1 - active) & (tight ? 1 : 0);
  activity.active += active;
  activity.weakly_active += weakly_active;
  activity.inactive += 1 - active - weakly_active;
}

void combine_activity(Activity& activity, const parallel::Communicator& ranks) {
  std::array counts{activity.active, activity.weakly_active, activity.inactive};
  ranks.sum(counts);
  activity = {counts[0], counts[1], counts[2]};
}

}  // namespace

ConstraintScan::ConstraintScan(Scan& scan, const Point& point, KktMeasures& found)
    : scan_(scan),
      lambda_(or_constant(point.lambda, 0)),
      found_(found),
      x_(spread(scan, scan.description().n, point.x)) {}

void ConstraintScan::measure_rows(double tightness, std::vector<BlockConsumer*> others) {
  Sums row_values(scan_.description().m, scan_.ranks());
  Product a_x(scan_, x_, row_values);
  others.push_back(&a_x);
  scan_.walk(store::matrix_a, others);

  const Index equalities = scan_.description().equalities;
  const auto measure = [&](Index i, Index slot, double low, double high, double lambda) {
    const Sides sides{low, high};
    const double value = row_values[slot].value;
    const Excess excess = Excess::of_row(row_values[slot], sides);
    const double side = sides.paired_with(lambda);
    found_.feasibility.add(excess.violation, excess.size, Place::row(i));
    measure_multiplier(lambda, sides, side, value, Place::row(i));
    if (i >= equalities) count_state(found_.inequalities, lambda, excess.is_tight(tightness));
    if (sides.is_equality() || std::isinf(side)) return;
    found_.complementarity.add(std::abs(lambda * (value - side)), std::abs(lambda) * excess.size, Place::row(i));
  };
  scan_.for_each_entry(scan_.description().m, {scan_.lower_sides(), scan_.upper_sides(), lambda_}, measure);
}

void ConstraintScan::measure_bound(Index j, double x, double z, double lb, double ub) {
  const Sides bounds{lb, ub};
  const Excess excess = Excess::of_variable(x, bounds);
  const double bound = bounds.pressed_by(z);
  found_.feasibility.add(excess.violation, excess.size, Place::variable(j));
  measure_multiplier(z, bounds, bound, x, Place::variable(j));
  count_state(found_.bounds, z, x == lb || x == ub);
  if (std::isinf(bound)) return;
  const double size = std::abs(z) * (std::abs(x) + std::abs(bound));
  found_.complementarity.add(std::abs(z * (x - bound)), size, Place::variable(j));
}

void ConstraintScan::measure_multiplier(double multiplier, Sides sides, double side, double value, Place at) {
  found_.sign.add(sides.wrong_sign(multiplier), std::abs(multiplier), at);
  const double limit = std::isinf(side) ? 0 : side;
  found_.gap -= multiplier * (value - limit);
  found_.gap_size += std::abs(multiplier * limit);
}

void ConstraintScan::combine() {
  const parallel::Communicator& ranks = scan_.ranks();
  for (Residual* residual : {&found_.stationarity, &found_.feasibility, &found_.sign, &found_.complementarity}) {
    residual->combine(ranks);
  }
  found_.complementarity.scale = found_.feasibility.scale * found_.sign.scale;
  for (double* sum : {&found_.objective_size, &found_.gap, &found_.gap_size}) ranks.sum({sum, 1});
  combine_activity(found_.inequalities, ranks);
  combine_activity(found_.bounds, ranks);
}

}  // namespace qpforge::detail::verify
