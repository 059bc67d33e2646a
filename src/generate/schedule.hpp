#pragma once

#include <vector>

#include "model/forecast.hpp"
#include "store/checkpoint.hpp"

namespace qpforge::detail::generate {

/// Consecutive items of one stretch, shared equally among the ranks. All ranks agree on its outcome before the next.
struct Round {
  Index stretch = 0;
  Range items;          ///< This rank's.
  Range entries;        ///< This rank's, in Q or A. Known once the round is counted.
  store::Position end;  ///< Where the next round starts.
};

/// Cuts an instance into rounds. It can start at any position, so a run may go on with a different number of ranks.
class Schedule {
 public:
  Schedule(std::vector<model::Stretch> stretches, const model::Forecast& forecast, int rank, int ranks);

  const model::Stretch& stretch(const Round& round) const { return stretches_[round.stretch]; }
  bool is_end(const store::Position& position) const { return position.stretch >= std::ssize(stretches_); }
  /// Not yet counted.
  Round round_from(const store::Position& start) const;
  /// Of Q and A together.
  Index rows_before(const store::Position& position) const;

 private:
  std::vector<model::Stretch> stretches_;
  Index n_;
  Index m_;
  int rank_;
  int ranks_;
};

}  // namespace qpforge::detail::generate
