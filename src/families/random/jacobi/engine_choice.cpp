#include "families/random/jacobi/engine_choice.hpp"

#include "families/random/jacobi/dense_engine.hpp"
#include "families/random/jacobi/lane_engine.hpp"
#include "families/random/jacobi/neighbour_lanes.hpp"
#include "families/random/jacobi/single_lanes.hpp"

namespace qpforge::detail::families {
namespace {

constexpr double cached_entries = 24e3;  // A block of so many stays in the second-level cache.
constexpr double dense_block_entries = 4e6;
constexpr double merging_entry_bytes = 96;  // Two levels with their slack, and the columns' partners and rotations.
constexpr double merging_budget = 128e6;

/// The entries that MergingEngine computes for a block: at its fullest level, and over all.
struct MergingLoad {
  MergingLoad(const Growth& growth, const std::vector<double>& lengths, double size, double block) {
    double doubled = block;
    for (Index left = 0; left < std::ssize(lengths); ++left, doubled = std::min(2 * doubled, size)) {
      const double rows = std::min(doubled, block + (growth.span(left + 1) - growth.span(1)) / 2 + growth.span(1));
      const double entries = rows * lengths[lengths.size() - 1 - left];
      peak = std::max(peak, entries);
      total += entries;
    }
  }

  double peak = 0;
  double total = 0;
};

/// DenseEngine rounds differently from the other two, so a change here changes the bytes of some recipes.
bool suits_dense_engine(const Growth& growth, double size) {
  if (growth.unmerged_length() < size || growth.span(growth.sweeps()) < size) return false;
  // Cycles an entry. Each sweep past the one that fills Q doubles the full rows that MergingEngine needs.
  const double merging = 120 * std::sqrt(growth.unmerged_length() / size);
  const double dense = static_cast<double>(growth.sweeps()) * size * size / dense_block_entries;
  return dense <= merging;
}

}  // namespace

EngineChoice::EngineChoice(const RotationPlan& plan, Pairing pairing) {
  const Growth growth(plan, pairing);
  const auto size = static_cast<double>(plan.size);
  const auto rotations = static_cast<double>(plan.rotations);
  if (pairing == Pairing::independent) memory_bytes = 24 * size + 32 * rotations;

  if (growth.sweeps() > 0 && suits_dense_engine(growth, size)) {
    kind = Kind::dense;
    block = static_cast<Index>(std::clamp(dense_block_entries / size, 1.0, size));
    memory_bytes += 32 * rotations + size * (24 * static_cast<double>(block) + 8 * (DenseEngine::lanes + 8));
    cost_per_row = size + rotations / 10 * size / static_cast<double>(block);
    return;
  }

  const std::vector<double> lengths = growth.lengths();
  const double length = lengths.back();
  block = static_cast<Index>(std::clamp(cached_entries / length, 1.0, 4096.0));
  const auto load = [&](Index rows) { return MergingLoad(growth, lengths, size, static_cast<double>(rows)); };
  // About length² / 4 pairs of entries could meet in a row. The cheaper the lanes, the more rows they may lose.
  const double meetings = length * length / 4 / growth.span(growth.sweeps());
  const bool rarely_meet = meetings < (ends_with_neighbours(plan) ? 0.75 : 0.125);
  if (pairing == Pairing::sweeps && growth.sweeps() > 0 && growth.sweeps() <= LaneRows::most_sweeps && rarely_meet) {
    kind = ends_with_neighbours(plan) ? Kind::neighbour_lanes : Kind::single_lanes;
    // Lanes keep no levels in the cache, and larger writes cost the kernel less.
    block = support::quotient_up(2 * block, NeighbourLanes::group) * NeighbourLanes::group;
  } else {
    // Under a window, neighbouring rows need the same rows before them, and a larger block shares those.
    for (Index larger = 2 * block; larger < 2 * plan.size && load(larger).peak * merging_entry_bytes < merging_budget;
         larger *= 2) {
      if (load(larger).total / static_cast<double>(larger) < 0.8 * load(block).total / static_cast<double>(block))
        block = larger;
    }
  }
  memory_bytes += load(block).peak * merging_entry_bytes;
  cost_per_row = kind == Kind::merging        ? 2 * load(block).total / static_cast<double>(block)
                 : kind == Kind::single_lanes ? 2 * length
                                              : length;
}

std::unique_ptr<SymmetricRows> EngineChoice::build(const std::shared_ptr<const Rotations>& rotations) const {
  if (kind == Kind::dense) return std::make_unique<DenseEngine>(*rotations);
  if (kind == Kind::single_lanes) return std::make_unique<LaneEngine<SingleLanes>>(rotations);
  if (kind == Kind::neighbour_lanes) return std::make_unique<LaneEngine<NeighbourLanes>>(rotations);
  return std::make_unique<MergingEngine>(rotations);
}

}  // namespace qpforge::detail::families
