#include "families/random/jacobi/growth.hpp"

#include <algorithm>

#include "families/random/jacobi/index_table.hpp"
#include "parallel/partition.hpp"
#include "random/local_permutation.hpp"

namespace qpforge::detail::families {
namespace {

constexpr double ln4 = 2 * std::numbers::ln2;

/// The exact length of a row of Q. Follows the row back through the sweeps to the eigenvalues that it depends on, and
/// then follows those forward to its columns.
Index length_of_row(const Pairs& pairs, Index row, Index most, IndexTable& seen) {
  support::IdList reached{row};
  support::IdList partners;
  seen.reset(most);
  seen.number_of(row);
  for (Index step = 0; step < 2 * pairs.sweeps(); ++step) {
    partners.resize(reached.size());
    pairs.partners(step < pairs.sweeps() ? pairs.sweeps() - 1 - step : step - pairs.sweeps(), reached, partners.data());
    for (const Index partner : partners) {
      if (seen.number_of(partner) == std::ssize(reached)) reached.push_back(partner);
    }
  }
  return std::ssize(reached);
}

}  // namespace

// Independent pairs multiply a row's length by e^4 in n rotations, and a sweep of n/2 multiplies it by 4.
Growth::Growth(const RotationPlan& plan, Pairing pairing)
    : plan_(plan), pairing_(pairing), sweeps_(sweeps_in(plan) * (pairing == Pairing::sweeps ? 1 : 2 / ln4)) {}

double Growth::unmerged_length() const {
  const double factor = random::portable::exp(std::min(sweeps_ * ln4, 600.0));
  return pairing_ == Pairing::sweeps ? (factor + 2) / 3 : (factor + 1) / 2;
}

double Growth::span(Index sweeps) const {
  // A sweep widens a row by one tile, and so does its transpose. Independent pairs move about as far.
  const auto tile = static_cast<double>(random::LocalPermutation::tile_for(plan_.size, plan_.window));
  return std::clamp(static_cast<double>(2 * sweeps - 1) * tile, 1.0, std::max(1.0, static_cast<double>(plan_.size)));
}

double Growth::length_after_sweep(double length, Index sweep, double share_paired) const {
  const double others = span(sweep + 1) - 2;
  if (others <= 0) return length + share_paired * (others + 2 - length);
  // Each column outside the pair is assumed to be filled independently. It can gain an entry first from the partner
  // row, and then from its partner column.
  const auto joined = [](double filled, double chance) { return filled + chance * filled * (1 - filled); };
  const double filled = std::min(1.0, (length - 1) / (others + 1));
  const double paired = 2 + others * joined(joined(filled, 1), share_paired);
  const double unpaired = 1 + (others + 1) * joined(filled, share_paired);
  return share_paired * paired + (1 - share_paired) * unpaired;
}

std::vector<double> Growth::lengths() const {
  std::vector<double> lengths{1};
  for (Index sweep = 0; sweep < sweeps(); ++sweep) lengths.push_back(length_after_sweep(lengths.back(), sweep, 1));
  return lengths;
}

double Growth::expected_length() const {
  if (sweeps() == 0) return 1;
  if (pairing_ == Pairing::independent)
    return 1 / (1 / unmerged_length() + (1 - 1 / unmerged_length()) / span(sweeps()));
  const Index last = sweeps() - 1;
  return length_after_sweep(lengths()[last], last, sweeps_ - static_cast<double>(last));
}

double Growth::mean_length(double effort) const {
  const double expected = expected_length();
  if (pairing_ == Pairing::independent || sweeps() == 0 || (!plan_.window && plan_.size > 2000)) return expected;
  const double steps_per_row = static_cast<double>(sweeps()) * (expected + 40);
  const auto samples = static_cast<Index>(std::min({effort / steps_per_row, static_cast<double>(plan_.size), 2e4}));
  if (samples < (plan_.window ? 2 : plan_.size)) return expected;

  const std::unique_ptr<Pairs> pairs = pairs_by_sweeps(plan_);
  IndexTable seen;
  Index entries = 0;
  const random::Stream stream(plan_.seed, random::Purpose::part_sweep, 1);
  for (Index k = 0; k < samples; ++k) {
    // The sample has one row from each of `samples` equal parts.
    const Range part = parallel::share_of({0, plan_.size}, k, samples);
    entries += length_of_row(*pairs, part.begin + stream.below(k, part.size()),
                             static_cast<Index>(pairs->longest_row()), seen);
  }
  return static_cast<double>(entries) / static_cast<double>(samples);
}

Index rotations_for_length(RotationPlan plan, Pairing pairing, double length) {
  // The estimate approaches a full matrix but never reaches it, so aim slightly lower.
  const double wanted = std::min(length, static_cast<double>(plan.size) * (1 - 1e-6));
  const Index sweep = plan.size / 2;
  if (sweep == 0 || wanted <= 1) return 0;
  const auto reaches = [&](Index rotations) {
    plan.rotations = rotations;
    return sweeps_in(plan) > most_sweeps || Growth(plan, pairing).mean_length(1e6) >= wanted;
  };
  Index low = 0;
  Index high = sweep;
  for (; !reaches(high) && high < std::numeric_limits<Index>::max() / 2; high *= 2) low = high;
  while (high - low > std::max<Index>(1, high >> 16)) {
    const Index middle = low + (high - low) / 2;
    (reaches(middle) ? high : low) = middle;
  }
  // A few rotations past a whole sweep would cost as much as another whole one.
  return pairing == Pairing::sweeps && high > sweep && high % sweep <= sweep >> 10 ? high - high % sweep : high;
}

}  // namespace qpforge::detail::families
