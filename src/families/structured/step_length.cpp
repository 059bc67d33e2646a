#include "families/structured/step_length.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace qpforge::detail::families {
namespace {

using Sample = std::vector<bool>;

/// Tells, for a fixed sample of a few thousand bounds and inequalities, which have a nonzero multiplier at `time`.
Sample sample_active_set(MakeStructure make, const Recipe& resolved, double time) {
  const std::unique_ptr<Structure> structure = make(Request(resolved, time));
  const Traits& traits = structure->traits();
  const Index bounds = traits.has_bounds ? traits.n() : 0;
  const Index all = bounds + traits.m() - traits.equalities;
  const random::Stream picks(*resolved.seed, random::Purpose::drift, 1);
  const Index count = std::min<Index>(all, 8192);
  support::IdList variables;
  support::IdList rows;
  for (Index draw = 0; draw < count; ++draw) {
    const Index k = all == count ? draw : picks.below(draw, all);
    k < bounds ? variables.push_back(k) : rows.push_back(k - bounds + traits.equalities);
  }
  Sample active;
  for (const support::Numbers& multipliers :
       {structure->z_at(variables, structure->x_at(variables)), structure->lambda_at(rows)}) {
    for (const double multiplier : multipliers) active.push_back(multiplier != 0);
  }
  return active;
}

double differences(const Sample& one, const Sample& other) {
  double count = 0;
  for (std::size_t k = 0; k < one.size(); ++k) count += one[k] != other[k] ? 1 : 0;
  return count;
}

}  // namespace

StepLength measure_step_length(MakeStructure make, const Recipe& resolved) {
  constexpr double longest = 0.45;       // Just under half a unit of time, beyond which the waves would soon repeat.
  constexpr double fewest_changes = 24;  // Fewer changes in the sample are too rough a measure.
  constexpr double later_time = 0.55;    // The pace varies along a sequence, so it is measured here and at time 0.
  const double drift = resolved.drift.value_or(0);
  if (drift == 0) return {};
  const Sample first = sample_active_set(make, resolved, 0);
  const Sample later = sample_active_set(make, resolved, later_time);
  const auto active = static_cast<double>(std::ranges::count(first, true) + std::ranges::count(later, true)) / 2;
  const double wanted = drift * active;

  double changes_before = 0;
  for (double time = longest;; time /= 2) {
    const double changes = (differences(first, sample_active_set(make, resolved, time)) +
                            differences(later, sample_active_set(make, resolved, later_time + time))) /
                           2;
    if (changes <= wanted && time == longest) {
      if (wanted < 1.5 * changes + 4) return {changes == 0 ? drift / 2 : time};
      return {time, fmt::format("--drift {} is out of reach: a step changes this active set by about {:.2g} at most",
                                drift, changes / active)};
    }
    if (changes <= wanted) return {time + time * (wanted - changes) / (changes_before - changes)};
    if (changes < fewest_changes || time < 0x1p-20) return {time * std::max(wanted, drift) / changes};
    changes_before = changes;
  }
}

}  // namespace qpforge::detail::families
