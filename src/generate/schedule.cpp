#include "generate/schedule.hpp"

#include <algorithm>

#include "parallel/partition.hpp"

namespace qpforge::detail::generate {
namespace {

// A slice is one rank's share of a round. Unless the file is striped, it is sized for at most about this many bytes. A
// stop loses one round, so a round must take only seconds even on a busy file system.
constexpr double slice_bytes = 32 << 20;
constexpr double slice_cost = 2e7;  // This much computing takes some tenths of a second.
// Dealing a segment out in several rounds evens out a cost that drifts along it.
constexpr Index fewest_rounds = 12;
// A slice starts and ends inside a stripe in each of about six datasets, and shares those stripes with a neighbouring
// rank. So on a striped file system a slice is as long as possible, up to this many stripes or bytes.
constexpr double slice_stripes = 128;
constexpr double longest_slice = 512 << 20;

double bytes_per_item(const families::Segment& segment, const assembly::Forecast& forecast) {
  constexpr double entry = 12;
  constexpr double vectors = 32;
  if (segment.kind == families::Segment::Kind::dense_row) return entry;
  if (segment.kind == families::Segment::Kind::variables)
    return vectors + entry * forecast.nnz_q / static_cast<double>(forecast.n);
  return vectors + entry * forecast.nnz_a / static_cast<double>(forecast.m);
}

}  // namespace

Schedule::Schedule(std::vector<families::Segment> segments, const assembly::Forecast& forecast, Index stripe, int rank,
                   int ranks)
    : segments_(std::move(segments)), n_(forecast.n), m_(forecast.m), rank_(rank), ranks_(ranks) {
  const double factor =
      std::clamp(slice_stripes * static_cast<double>(stripe), slice_bytes, longest_slice) / slice_bytes;
  for (const families::Segment& segment : segments_) {
    const double affordable =
        factor * std::min(slice_cost / (segment.cost_per_item + 5), slice_bytes / bytes_per_item(segment, forecast));
    const Index share =
        stripe > 0 ? segment.items.size() / ranks + segment.batch : segment.items.size() / ranks / fewest_rounds;
    const Index most = std::min(static_cast<Index>(affordable), share);
    slices_.push_back(std::max<Index>(most / segment.batch, 1) * segment.batch);
  }
}

Round Schedule::round_from(const store::Position& start) const {
  const families::Segment& segment = segments_[start.segment];
  const Index begin = segment.items.begin + start.items;
  const Range all{begin, std::min(begin + slices_[start.segment] * ranks_, segment.items.end)};
  Round round{.segment = start.segment, .items = parallel::share_of(all, rank_, ranks_), .end = start};
  round.end.items += all.size();
  if (all.end == segment.items.end) {
    ++round.end.segment;
    round.end.items = 0;
  }
  return round;
}

Index Schedule::rows_before(const store::Position& position) const {
  if (is_end(position)) return n_ + m_;
  const families::Segment& segment = segments_[position.segment];
  if (segment.kind == families::Segment::Kind::dense_row) return n_ + segment.row;
  return (segment.kind == families::Segment::Kind::variables ? 0 : n_) + segment.items.begin + position.items;
}

}  // namespace qpforge::detail::generate
