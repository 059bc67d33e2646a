#include "generate/nonzero_counts.hpp"

#include "qpforge/errors.hpp"

namespace qpforge::detail::generate {
namespace {

constexpr std::size_t rounds_per_batch = 8;
constexpr std::size_t most_kept_rounds = 1 << 15;  // These rounds take 2.3 MiB, and cover 1 TiB for each rank.

}  // namespace

std::vector<Round> NonzeroCounts::count_batch(store::Position start) const {
  const Schedule& schedule = work_.schedule;
  std::vector<Round> rounds;
  for (store::Position at = start; !schedule.is_end(at) && rounds.size() < rounds_per_batch; at = rounds.back().end) {
    rounds.push_back(schedule.round_from(at));
  }
  std::vector<Index> mine;
  work_.world.run_together([&] {
    const CpuTimer timer(work_.effort.compute_seconds);
    for (const Round& round : rounds) {
      if (work_.stop_requested()) throw Interrupted("stopped");
      mine.push_back(round.items.empty() ? 0 : work_.problem.count(schedule.segment(round), round.items));
    }
  });
  std::vector<Index> before = mine;
  std::vector<Index> all = mine;
  work_.world.exclusive_sum(before);
  work_.world.sum(all);
  for (std::size_t k = 0; k < rounds.size(); ++k) {
    Round& round = rounds[k];
    Index& entries =
        schedule.segment(round).kind == families::Segment::Kind::variables ? start.q_entries : start.a_entries;
    round.entries = {entries + before[k], entries + before[k] + mine[k]};
    entries += all[k];
    round.end.q_entries = start.q_entries;
    round.end.a_entries = start.a_entries;
  }
  return rounds;
}

store::Position NonzeroCounts::count_from(const store::Position& start) {
  const std::vector<Round> rounds = count_batch(start);
  if (start == kept_end_ && kept_.size() < most_kept_rounds) {
    kept_.insert(kept_.end(), rounds.begin(), rounds.end());
    kept_end_ = rounds.back().end;
  }
  return rounds.back().end;
}

Round NonzeroCounts::take_round(const store::Position& start) {
  if (kept_.empty()) {
    kept_end_ = start;
    count_from(start);
  }
  const Round round = kept_.front();
  kept_.pop_front();
  return round;
}

}  // namespace qpforge::detail::generate
