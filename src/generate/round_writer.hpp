#pragma once

#include "generate/workload.hpp"
#include "store/writer.hpp"

namespace qpforge::detail::generate {

/// Generates this rank's share of each round, batch by batch, into the file.
class RoundWriter {
 public:
  /// An Observer is shown the matrix entries of each batch, with the batch's segment and its first item.
  using Observer = std::function<void(const families::Segment&, Index first, const families::SparseRows&)>;

  RoundWriter(const Workload& work, store::Writer& writer, Observer observer = {})
      : work_(work), writer_(writer), observer_(std::move(observer)) {}

  /// Writes this rank's share of the round, and moves `state` to the round's end on all ranks. If any rank fails or is
  /// asked to stop, all throw and `state` stays as it was. The call is collective.
  void write(const Round& round, store::Checkpoint& state);

 private:
  /// The totals, over this rank's batches, of the members of RowBatch that have the same names.
  struct Sums {
    support::ExactSum sum;
    support::ExactSum objective_constant;
  };

  /// Returns false if the run was asked to stop.
  bool write_share(const Round& round, Sums& sums);
  void put_vectors(Index first);
  void run_and_reduce(const std::function<bool(Sums&)>& task, support::ExactSum::Digits& total,
                      store::Checkpoint& state);

  const Workload& work_;
  store::Writer& writer_;
  Observer observer_;
  families::RowBatch batch_;
};

}  // namespace qpforge::detail::generate
