#include "families/random/hessian/null_space.hpp"

#include <algorithm>
#include <numbers>

namespace qpforge::detail::families {
namespace {

class LinearVariables : public SymmetricRows {
 public:
  LinearVariables(std::unique_ptr<SymmetricRows> rest, Index count) : rest_(std::move(rest)), count_(count) {}

  Index count(Range rows) override { return in_rest(rows).empty() ? 0 : rest_->count(in_rest(rows)); }

  void fill(Range rows, SparseRows& out) override {
    out.clear();
    if (!in_rest(rows).empty()) rest_->fill(in_rest(rows), out);
    out.starts.insert(out.starts.begin(), rows.size() - out.rows(), 0);
    support::for_each_lane(out.entries(),
                           [columns = out.columns.data(), shift = count_](Index e) { columns[e] += shift; });
  }

 private:
  Range in_rest(Range rows) const { return {std::max<Index>(rows.begin - count_, 0), rows.end - count_}; }

  std::unique_ptr<SymmetricRows> rest_;
  Index count_;
};

class SplitVariables : public SymmetricRows {
 public:
  SplitVariables(std::unique_ptr<SymmetricRows> core, Index count) : core_(std::move(core)), count_(count) {}

  Index count(Range rows) override {
    const Index first = fill_core(rows);
    Index entries = 0;
    for (Index i = rows.begin; i < rows.end; ++i) {
      const Range row = core_rows_.row(in_core(i) - first);
      entries += row.size();
      for (Index e = row.begin; e < row.end; ++e) entries += core_rows_.columns[e] < count_ ? 1 : 0;
    }
    return entries;
  }

  void fill(Range rows, SparseRows& out) override {
    constexpr double root_half = std::numbers::sqrt2 / 2;
    const Index first = fill_core(rows);
    out.starts.assign(1, 0);
    out.resize_entries(4 * core_rows_.entries());
    Index end = 0;
    for (Index i = rows.begin; i < rows.end; ++i) {
      const Range row = core_rows_.row(in_core(i) - first);
      const bool is_split = i < 2 * count_;
      const double weights[2] = {is_split ? root_half : 1.0, is_split ? 0.5 : root_half};
      for (Index e = row.begin; e < row.end; ++e) {
        const Index column = core_rows_.columns[e];
        const Index split = column < count_ ? 1 : 0;
        out.columns[end] = column + std::min(column, count_);
        out.columns[end + 1] = 2 * column + 1;
        out.values[end] = out.values[end + 1] = weights[split] * core_rows_.values[e];
        end += 1 + split;
      }
      out.starts.push_back(end);
    }
    out.resize_entries(end);
  }

 private:
  Index in_core(Index i) const { return i < 2 * count_ ? i / 2 : i - count_; }

  Index fill_core(Range rows) {
    core_->fill({in_core(rows.begin), in_core(rows.end - 1) + 1}, core_rows_);
    return in_core(rows.begin);
  }

  std::unique_ptr<SymmetricRows> core_;
  Index count_;
  SparseRows core_rows_;
};

}  // namespace

std::unique_ptr<SymmetricRows> prepend_linear_variables(std::unique_ptr<SymmetricRows> rest, Index count) {
  if (count == 0) return rest;
  return std::make_unique<LinearVariables>(std::move(rest), count);
}

std::unique_ptr<SymmetricRows> split_variables(std::unique_ptr<SymmetricRows> core, Index count) {
  if (count == 0) return core;
  return std::make_unique<SplitVariables>(std::move(core), count);
}

}  // namespace qpforge::detail::families
