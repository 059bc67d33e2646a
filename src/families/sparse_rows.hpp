#pragma once

#include <algorithm>

#include "families/magnitude.hpp"

namespace qpforge::detail::families {

/// A block of so many entries stays in the second-level cache.
inline constexpr double cached_entries = 24e3;
/// How many rows of that length to make at once.
constexpr Index cached_rows(double length) {
  return static_cast<Index>(std::clamp(cached_entries / length, 1.0, 4096.0));
}

/// Some rows of a matrix in CSR form. Columns ascend within a row.
struct SparseRows {
  support::Buffer<Index> starts{0};  ///< From 0, one more than there are rows.
  support::Buffer<Index> columns;
  support::Buffer<double> values;

  Index rows() const { return std::ssize(starts) - 1; }
  Index entries() const { return starts.back(); }
  Range row(Index k) const { return {starts[k], starts[k + 1]}; }

  void clear() {
    starts.assign(1, 0);
    resize_entries(0);
  }
  void resize_entries(Index count) {
    columns.resize(count);
    values.resize(count);
  }
  void add(Index column, double value) {
    columns.push_back(column);
    values.push_back(value);
  }
  void end_row() { starts.push_back(std::ssize(columns)); }
  void append_row(const SparseRows& other, Index k) {
    const Range from = other.row(k);
    columns.insert(columns.end(), other.columns.begin() + from.begin, other.columns.begin() + from.end);
    values.insert(values.end(), other.values.begin() + from.begin, other.values.begin() + from.end);
    end_row();
  }
  /// Makes room for `count` rows of one length.
  void shape_evenly(Index count, Index length) {
    starts.resize(count + 1);
    for (Index k = 0; k <= count; ++k) starts[k] = k * length;
    resize_entries(count * length);
  }

  /// By column. Entries that share one keep their order.
  void sort_each_row();
  /// Each row times a vector.
  support::Numbers times(const ImplicitVector& vector) const;
};

}  // namespace qpforge::detail::families
