#include "families/random/jacobi/engine_choice.hpp"

#include "families/random/jacobi/dense_engine.hpp"
#include "families/random/jacobi/lane_engine.hpp"
#include "families/random/jacobi/neighbour_lanes.hpp"
#include "families/random/jacobi/single_lanes.hpp"
#include "families/random/jacobi/window_engine.hpp"

namespace qpforge::detail::families {
namespace {

constexpr double dense_block_entries = 4e6;
// An entry is held before and after a sweep, with spare capacity, and with its column's partner and rotation.
constexpr double merging_entry_bytes = 96;
constexpr double merging_budget = 128e6;
constexpr double window_budget = 64e6;

/// The number of entries that MergingEngine computes for a block of rows: after the sweep that has the most, and over
/// all sweeps.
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

/// The memory and time that WindowEngine takes for a block of rows. Each sweep that is still to come needs one more
/// window of rows on either side.
struct WindowLoad {
  WindowLoad(const RotationPlan& plan, const std::vector<double>& lengths, Index rows) : block(rows) {
    const auto widened = [&](Index windows) {
      const double margin = static_cast<double>(windows) * static_cast<double>(*plan.window);
      return std::min(static_cast<double>(block) + 2 * margin, static_cast<double>(plan.size));
    };
    const Index sweeps = std::ssize(lengths) - 1;
    for (Index done = 1; done <= sweeps; ++done) {
      const double entries = widened(sweeps - done) * lengths[done];
      bytes = std::max(bytes, 48 * entries + 200 * widened(2 * sweeps));
      cost_per_row += (0.6 * entries + 5 * widened(sweeps - done) + 2 * widened(sweeps + done)) / widened(0);
    }
    const double cache_misses = std::min(2.0, std::sqrt(static_cast<double>(*plan.window) / 1500));
    cost_per_row = (cost_per_row + 0.4 * lengths.back()) * (1 + cache_misses);
  }

  Index block;
  double bytes = 0;
  double cost_per_row = 0;
};

/// Chooses WindowEngine's block. A larger block spreads the cost of its margins over more rows, but no longer fits the
/// cache.
WindowLoad best_window_load(const RotationPlan& plan, const std::vector<double>& lengths) {
  const auto cached = static_cast<Index>(std::min(2 * cached_entries / lengths.back(), 4096.0));
  WindowLoad best(plan, lengths, std::min(std::max(cached, *plan.window), plan.size));
  while (true) {
    const WindowLoad larger(plan, lengths, 2 * best.block);
    if (larger.bytes >= window_budget || larger.cost_per_row > 0.93 * best.cost_per_row) return best;
    best = larger;
  }
}

/// DenseEngine rounds differently from the others, so a change here changes the bytes of some recipes.
bool suits_dense_engine(const Growth& growth, double size) {
  if (growth.unmerged_length() < size || growth.span(growth.sweeps()) < size) return false;
  // Both costs are in cycles per entry. Each sweep past the one that fills Q doubles the number of full rows that
  // MergingEngine needs.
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
  block = cached_rows(length);
  const auto load = [&](Index rows) { return MergingLoad(growth, lengths, size, static_cast<double>(rows)); };
  // About length² / 4 pairs of a row's entries could collide in one column. A row with a collision falls back to
  // MergingEngine, and the cheaper kind of lanes can afford more such rows.
  const double collisions = length * length / 4 / growth.span(growth.sweeps());
  const bool rarely_collide = collisions < (ends_with_neighbours(plan) ? 0.75 : 0.125);
  if (pairing == Pairing::sweeps && growth.sweeps() > 0 && growth.sweeps() <= LaneRows::most_sweeps && rarely_collide) {
    kind = ends_with_neighbours(plan) ? Kind::neighbour_lanes : Kind::single_lanes;
    // LaneEngine keeps no intermediate rows in the cache, and larger writes cost the operating system less.
    block = support::quotient_up(2 * block, NeighbourLanes::group) * NeighbourLanes::group;
  } else {
    // Under a window, neighbouring rows depend on the same rows of earlier sweeps, and a larger block shares those.
    for (Index larger = 2 * block; larger < 2 * plan.size && load(larger).peak * merging_entry_bytes < merging_budget;
         larger *= 2) {
      if (load(larger).total / static_cast<double>(larger) < 0.8 * load(block).total / static_cast<double>(block))
        block = larger;
    }
  }
  double block_bytes = load(block).peak * merging_entry_bytes;
  cost_per_row = kind == Kind::merging        ? 7 * load(block).total / static_cast<double>(block)
                 : kind == Kind::single_lanes ? (plan.window ? 6 : 2) * length
                                              : length;
  // Independent pairs take more sweeps, in each of which most rows are not rotated.
  if (pairing == Pairing::independent) cost_per_row *= 4;

  if (pairing == Pairing::sweeps && plan.window && growth.sweeps() > 0) {
    const WindowLoad tabulated = best_window_load(plan, lengths);
    if (tabulated.bytes < window_budget && tabulated.cost_per_row < cost_per_row) {
      kind = Kind::window;
      block = tabulated.block;
      block_bytes = tabulated.bytes;
      cost_per_row = tabulated.cost_per_row;
    }
  }
  memory_bytes += block_bytes;
}

std::unique_ptr<SymmetricRows> EngineChoice::build(const std::shared_ptr<const Rotations>& rotations) const {
  if (kind == Kind::dense) return std::make_unique<DenseEngine>(*rotations);
  if (kind == Kind::single_lanes) return std::make_unique<LaneEngine<SingleLanes>>(rotations);
  if (kind == Kind::neighbour_lanes) return std::make_unique<LaneEngine<NeighbourLanes>>(rotations);
  if (kind == Kind::window) return std::make_unique<WindowEngine>(rotations);
  return std::make_unique<MergingEngine>(rotations);
}

}  // namespace qpforge::detail::families
