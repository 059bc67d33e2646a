#pragma once

#include <functional>

#include "support/batch.hpp"

namespace qpforge::detail::support {

/// Some rows of a matrix in CSR form. Columns ascend within a row.
struct SparseRows {
  /// Sorting needs room for this many more entries. Reserving it spares a large matrix a copy.
  static constexpr Index sort_padding = 96;

  Buffer<Index> starts{0};  ///< The rows' offsets. They start at 0, and there is one more than there are rows.
  Buffer<Index> columns;
  Buffer<double> values;

  Index rows() const { return std::ssize(starts) - 1; }
  Index entries() const { return starts.back(); }
  Range row(Index k) const { return {starts[k], starts[k + 1]}; }
  /// The stored entry in row k and `column`, or null.
  const double* find(Index k, Index column) const;
  /// The value in row k and `column`, which is 0 where nothing is stored.
  double at(Index k, Index column) const;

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

  /// Sorts each row by column. Entries that share a column keep their order.
  void sort_each_row();
  void drop_zeros();
  /// Multiplies the rows by a vector that is not stored: `vector` computes its entries at the indices asked for.
  Numbers times(const std::function<Numbers(Ids)>& vector) const;
};

}  // namespace qpforge::detail::support
