#pragma once

#include <vector>

#include "assembly/forecast.hpp"
#include "store/checkpoint.hpp"

namespace qpforge::detail::generate {

/// Consecutive items of one segment, shared equally among the ranks. All ranks agree on its outcome before the next.
struct Round {
  Index segment = 0;
  Range items;          ///< This rank's.
  Range entries;        ///< This rank's, in Q or A. Known once the round is counted.
  store::Position end;  ///< Where the next round starts.
};

/// Cuts an instance into rounds. It can start at any position, so a run may go on with a different number of ranks.
class Schedule {
 public:
  /// `stripe` is that of support::stripe_bytes().
  Schedule(std::vector<families::Segment> segments, const assembly::Forecast& forecast, Index stripe, int rank,
           int ranks);

  const families::Segment& segment(const Round& round) const { return segments_[round.segment]; }
  bool is_end(const store::Position& position) const { return position.segment >= std::ssize(segments_); }
  /// Not yet counted.
  Round round_from(const store::Position& start) const;
  /// Of Q and A together.
  Index rows_before(const store::Position& position) const;

 private:
  std::vector<families::Segment> segments_;
  std::vector<Index> slices_;  ///< For each segment, the items that a rank takes in a round.
  Index n_;
  Index m_;
  int rank_;
  int ranks_;
};

}  // namespace qpforge::detail::generate
