#include "generate/schedule.hpp"

#include <algorithm>

#include "parallel/partition.hpp"

namespace qpforge::detail::generate {
namespace {

// A stop loses one round, and a file system that thousands of ranks share must take a round in within seconds.
constexpr double slice_bytes = 32 << 20;
// Dealing a stretch out in several rounds evens out a cost that drifts along it.
constexpr Index fewest_rounds = 12;

double bytes_per_item(const model::Stretch& stretch, const model::Forecast& forecast) {
  constexpr double entry = 12;
  constexpr double vectors = 32;
  if (stretch.kind == model::Stretch::Kind::dense_row) return entry;
  if (stretch.kind == model::Stretch::Kind::variables)
    return vectors + entry * forecast.nnz_q / static_cast<double>(forecast.n);
  return vectors + entry * forecast.nnz_a / static_cast<double>(forecast.m);
}

}  // namespace

Schedule::Schedule(std::vector<model::Stretch> stretches, const model::Forecast& forecast, int rank, int ranks)
    : stretches_(std::move(stretches)), n_(forecast.n), m_(forecast.m), rank_(rank), ranks_(ranks) {
  for (model::Stretch& stretch : stretches_) {
    const Index most = std::min({stretch.slice, static_cast<Index>(slice_bytes / bytes_per_item(stretch, forecast)),
                                 stretch.items.size() / ranks / fewest_rounds});
    stretch.slice = std::max<Index>(most / stretch.block, 1) * stretch.block;
  }
}

Round Schedule::round_from(const store::Position& start) const {
  const model::Stretch& stretch = stretches_[start.stretch];
  const Index begin = stretch.items.begin + start.items;
  const Range all{begin, std::min(begin + stretch.slice * ranks_, stretch.items.end)};
  Round round{.stretch = start.stretch, .items = parallel::share_of(all, rank_, ranks_), .end = start};
  round.end.items += all.size();
  if (all.end == stretch.items.end) {
    ++round.end.stretch;
    round.end.items = 0;
  }
  return round;
}

Index Schedule::rows_before(const store::Position& position) const {
  if (is_end(position)) return n_ + m_;
  const model::Stretch& stretch = stretches_[position.stretch];
  if (stretch.kind == model::Stretch::Kind::dense_row) return n_ + stretch.row;
  return (stretch.kind == model::Stretch::Kind::variables ? 0 : n_) + stretch.items.begin + position.items;
}

}  // namespace qpforge::detail::generate
