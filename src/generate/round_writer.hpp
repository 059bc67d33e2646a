#pragma once

#include "generate/workload.hpp"
#include "store/writer.hpp"

namespace qpforge::detail::generate {

/// Generates this rank's share of each round, block by block, into the file.
class RoundWriter {
 public:
  RoundWriter(const Workload& work, store::Writer& writer) : work_(work), writer_(writer) {}

  /// Collective. Moves `state` to the round's end on all ranks. If any rank fails or is asked to stop, all throw and
  /// `state` stays as it was.
  void write(const Round& round, store::Checkpoint& state);

 private:
  /// False if it was asked to stop.
  bool write_share(const Round& round, support::ExactSum& sum);
  void put_vectors(Index first);
  void add_up(const std::function<bool(support::ExactSum&)>& task, support::ExactSum::Digits& total,
              store::Checkpoint& state);

  const Workload& work_;
  store::Writer& writer_;
  model::Block block_;
};

}  // namespace qpforge::detail::generate
