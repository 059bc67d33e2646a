#pragma once

#include "generate/workload.hpp"
#include "store/writer.hpp"

namespace qpforge::detail::generate {

/// Generates this rank's share of each round, batch by batch, into the file.
class RoundWriter {
 public:
  /// Is shown the matrix entries of each batch, with the batch's segment and its first item.
  using Observer = std::function<void(const families::Segment&, Index first, const families::SparseRows&)>;

  RoundWriter(const Workload& work, store::Writer& writer, Observer observer = {})
      : work_(work), writer_(writer), observer_(std::move(observer)) {}

  /// Collective. Moves `state` to the round's end on all ranks. If any rank fails or is asked to stop, all throw and
  /// `state` stays as it was.
  void write(const Round& round, store::Checkpoint& state);

 private:
  /// Over the batches: see RowBatch.
  struct Sums {
    support::ExactSum sum;
    support::ExactSum objective_constant;
  };

  /// False if it was asked to stop.
  bool write_share(const Round& round, Sums& sums);
  void put_vectors(Index first);
  void add_up(const std::function<bool(Sums&)>& task, support::ExactSum::Digits& total, store::Checkpoint& state);

  const Workload& work_;
  store::Writer& writer_;
  Observer observer_;
  families::RowBatch batch_;
};

}  // namespace qpforge::detail::generate
