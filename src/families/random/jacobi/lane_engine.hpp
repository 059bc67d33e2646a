#pragma once

#include "families/random/jacobi/merging_engine.hpp"

namespace qpforge::detail::families {

/// Generates rows of a Q in which two entries rarely collide, that is, fall into the same column of a row. `Lanes`
/// computes a group of rows at once in SIMD lanes, assuming that none do. A row that has a collision goes to
/// MergingEngine, which gives the same bits.
template <class Lanes>
class LaneEngine : public SymmetricRows {
 public:
  explicit LaneEngine(const std::shared_ptr<const Rotations>& rotations) : lanes_(rotations), general_(rotations) {}

  Index count(Range rows) override {
    Index entries = 0;
    for_each_group(rows, [&](Index first, Range wanted) {
      for (Index row = wanted.begin; row < wanted.end; ++row) entries += lanes_.length(row - first);
      if (!irregular_.empty()) entries += general_.count_rows(irregular_);
    });
    return entries;
  }

  void fill(Range rows, SparseRows& out) override {
    out.starts.resize(rows.size() + 1);
    out.resize_entries(rows.size() * lanes_.longest());
    Index end = 0;
    for_each_group(rows, [&](Index first, Range wanted) {
      lanes_.compute_values();
      if (!irregular_.empty()) general_.fill_rows(irregular_, merged_);
      for (Index row = wanted.begin, next_merged = 0; row < wanted.end; ++row) {
        if (const Index length = lanes_.length(row - first); length > 0) {
          lanes_.write(row - first, &out.columns[end], &out.values[end]);
          end += length;
        } else {
          const Range merged = merged_.row(next_merged++);
          std::copy_n(&merged_.columns[merged.begin], merged.size(), &out.columns[end]);
          std::copy_n(&merged_.values[merged.begin], merged.size(), &out.values[end]);
          end += merged.size();
        }
        out.starts[row - rows.begin + 1] = end;
      }
    });
    out.resize_entries(end);
  }

 private:
  /// Sorts the columns of each group of rows, and then calls use(the group's first row, those of its rows that are in
  /// `rows`).
  template <class Use>
  void for_each_group(Range rows, Use use) {
    for (Index first = rows.begin / 2 * 2; first < rows.end; first += Lanes::group) {
      const Range wanted{std::max(first, rows.begin), std::min(first + Lanes::group, rows.end)};
      lanes_.sort_columns({first, wanted.end});
      irregular_.clear();
      for (Index row = wanted.begin; row < wanted.end; ++row) {
        if (lanes_.length(row - first) == 0) irregular_.push_back(row);
      }
      use(first, wanted);
    }
  }

  Lanes lanes_;
  MergingEngine general_;
  support::IdList irregular_;  ///< The current group's rows that need MergingEngine.
  SparseRows merged_;
};

}  // namespace qpforge::detail::families
