#pragma once

#include <vector>

#include "assembly/forecast.hpp"
#include "store/checkpoint.hpp"

namespace qpforge::detail::generate {

/// A round is a run of consecutive items of one segment, which the ranks share equally. An item is a row, or a column
/// of a dense row. All ranks agree on a round's outcome before they start the next.
struct Round {
  Index segment = 0;
  Range items;          ///< This rank's share of the items.
  Range entries;        ///< The positions of this rank's entries in Q or A, which are known once the round is counted.
  store::Position end;  ///< Where the next round starts.
};

/// Cuts an instance into rounds. It can start at any position, so a run may go on with a different number of ranks.
class Schedule {
 public:
  /// `stripe` is the output's stripe size, from support::stripe_bytes().
  Schedule(std::vector<families::Segment> segments, const assembly::Forecast& forecast, Index stripe, int rank,
           int ranks);

  const families::Segment& segment(const Round& round) const { return segments_[round.segment]; }
  bool is_end(const store::Position& position) const { return position.segment >= std::ssize(segments_); }
  /// Returns the round that begins at `start`. Its entries are not yet counted.
  Round round_from(const store::Position& start) const;
  /// The number of rows of Q and A together that lie before `position`.
  Index rows_before(const store::Position& position) const;

 private:
  std::vector<families::Segment> segments_;
  std::vector<Index> slices_;  ///< The number of items that a rank takes in a round, for each segment.
  Index n_;
  Index m_;
  int rank_;
  int ranks_;
};

}  // namespace qpforge::detail::generate
