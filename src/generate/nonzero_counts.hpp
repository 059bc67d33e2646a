#pragma once

#include <deque>

#include "generate/workload.hpp"

namespace qpforge::detail::generate {

/// Counts the entries of rounds, which tells each rank where its own go. The file's size needs a count of them all
/// before any is written; what fits a fixed memory is kept from that pass, and the rest is counted again when due.
/// Both members are collective, and throw Interrupted on all ranks if any was asked to stop.
class NonzeroCounts {
 public:
  explicit NonzeroCounts(const Workload& work) : work_(work) {}

  /// Counts a few rounds, and returns where they end.
  store::Position count_from(const store::Position& start);
  /// The counted round that begins at `start`.
  Round take_round(const store::Position& start);

 private:
  std::vector<Round> count_batch(store::Position start) const;

  const Workload& work_;
  std::deque<Round> kept_;  ///< Consecutive, from the next one to be written.
  store::Position kept_end_;
};

}  // namespace qpforge::detail::generate
