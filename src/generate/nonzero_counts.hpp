#pragma once

#include <deque>

#include "generate/workload.hpp"

namespace qpforge::detail::generate {

/// Counts the matrix entries of each round, which tells each rank where in the file its own entries go. The file's size
/// needs a count of all rounds before any is written. As many counts as fit in a fixed memory are kept from that pass,
/// and the others are counted again when they are due. Both members are collective, and throw Interrupted on all ranks
/// if any rank was asked to stop.
class NonzeroCounts {
 public:
  explicit NonzeroCounts(const Workload& work) : work_(work) {}

  /// Counts a few rounds, and returns where they end.
  store::Position count_from(const store::Position& start);
  /// Returns the round that begins at `start`, with its entries counted.
  Round take_round(const store::Position& start);

 private:
  std::vector<Round> count_batch(store::Position start) const;

  const Workload& work_;
  std::deque<Round> kept_;  ///< Consecutive counted rounds, starting with the next one to be written.
  store::Position kept_end_;
};

}  // namespace qpforge::detail::generate
