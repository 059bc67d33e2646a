#pragma once

#include "qpforge/single_precision.hpp"
#include "verify/scan.hpp"

// Tests whether an instance's numbers survive a cast to float32.
namespace qpforge::detail::verify {

/// Notes which datasets hold a number that the cast changes. Each entry must reach take() on some rank.
class CastSurvey {
 public:
  explicit CastSurvey(const store::Description& description) : description_(description) {}

  /// Tests a part of a dataset, whose first entry is at the position `first`. The cast sets the processor's rounding
  /// flags, so a kernel of Scan::watch_rounding must not call this.
  void take(store::Dataset dataset, Index first, std::span<const double> part);
  /// Whether this rank has met a number of the dataset that the cast changes.
  bool is_inexact(store::Dataset dataset) const { return inexact_[dataset] != 0; }
  /// Collective. Combines what all ranks have seen.
  SinglePrecision conclude(const parallel::Communicator& ranks);

 private:
  Cast cast_of(std::span<const store::Dataset> datasets) const;

  const store::Description& description_;
  store::PerDataset<Index> inexact_;
};

/// Shows a survey the values of each block of a matrix, and hands the block on to another consumer.
class SurveyedMatrix final : public BlockConsumer {
 public:
  SurveyedMatrix(CastSurvey& survey, const store::Csr& matrix, BlockConsumer& next)
      : survey_(survey), values_(matrix.data), next_(next) {}

  void take(const store::RowBlock& block) override {
    survey_.take(values_, block.first.entry, block.values);
    next_.take(block);
  }
  void exchange() override { next_.exchange(); }

 private:
  CastSurvey& survey_;
  store::Dataset values_;
  BlockConsumer& next_;
};

/// Tests the cast in a pass of its own, in this process alone. Returns nothing if the instance is too large to read in
/// a moment, or if a dataset is too damaged to read: `verify` then tells.
std::optional<SinglePrecision> single_precision_if_quick(const store::Source& source);

}  // namespace qpforge::detail::verify
