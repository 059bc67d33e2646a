#pragma once

#include <algorithm>
#include <limits>
#include <vector>

#include "store/row_stream.hpp"

// An instance's numbers one at a time, read in blocks.
namespace qpforge {

struct MatrixEntry {
  Index row;
  Index column;
  double value;
};

/// Calls visit(MatrixEntry) row by row, for stored zeros too.
template <class Visit>
void for_each_entry(const Source& source, const Csr& matrix, Visit visit) {
  RowStream stream(source, matrix);
  while (const RowBlock* block = stream.next()) {
    for (std::size_t k = 0; k < block->values.size(); ++k) {
      visit(MatrixEntry{block->rows[k], block->columns[k], block->values[k]});
    }
  }
}

/// Walks a vector from its start. Bounds that are absent read as infinite.
class VectorCursor {
 public:
  VectorCursor(const Source& source, Dataset dataset) : source_(source), dataset_(dataset) {}

  double next() {
    const std::optional<Index> length = source_.description().lengths[dataset_];
    if (!length) return (dataset_ == Dataset::lb ? -1 : 1) * std::numeric_limits<double>::infinity();
    if (at_ == held_.end) {
      held_ = {at_, std::min(*length, at_ + RowStream::block_size)};
      block_.resize(held_.size());
      source_.read(dataset_, at_, block_);
    }
    return block_[at_++ - held_.begin];
  }

 private:
  const Source& source_;
  Dataset dataset_;
  Index at_ = 0;
  Range held_;
  std::vector<double> block_;
};

}  // namespace qpforge
