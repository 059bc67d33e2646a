#pragma once

#include "generate/workload.hpp"
#include "store/writer.hpp"

namespace qpforge {

/// Generates this rank's share of each round, block by block, into the file.
class RoundWriter {
 public:
  RoundWriter(const Workload& work, Writer& writer) : work_(work), writer_(writer) {}

  /// Collective. Moves `state` to the round's end on all ranks. If any rank fails or is asked to stop, all throw and
  /// `state` stays as it was.
  void write(const Round& round, Checkpoint& state);

 private:
  /// False if it was asked to stop.
  bool write_share(const Round& round, ExactSum& sum);
  void put_vectors(Index first);
  void add_up(const std::function<bool(ExactSum&)>& task, ExactSum::Digits& total, Checkpoint& state);

  const Workload& work_;
  Writer& writer_;
  Block block_;
};

}  // namespace qpforge
