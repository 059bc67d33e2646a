#pragma once

#include <functional>
#include <vector>

#include "store/row_stream.hpp"

namespace qpforge::detail::verify {

using RowVisitor = std::function<void(Index row, std::span<const Index> columns, std::span<const double> values)>;

/// Visits every row in order and in one piece, in this process alone. Use it only for matrices whose rows are known to
/// be short.
inline void for_each_whole_row(const store::Source& source, const store::Csr& matrix, const RowVisitor& visit) {
  std::vector<Index> columns;
  std::vector<double> values;
  store::RowStream stream(source, matrix);
  while (const store::RowBlock* block = stream.next()) {
    Index taken = 0;
    const auto take_until = [&](Index end) {
      columns.insert(columns.end(), block->columns.begin() + taken, block->columns.begin() + end);
      values.insert(values.end(), block->values.begin() + taken, block->values.begin() + end);
      taken = end;
    };
    Index row = block->first.row;
    for (const Index end : block->row_ends) {
      take_until(end - block->first.entry);
      visit(row++, columns, values);
      columns.clear();
      values.clear();
    }
    take_until(std::ssize(block->values));
  }
}

}  // namespace qpforge::detail::verify
