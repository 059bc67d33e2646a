#pragma once

#include <algorithm>
#include <limits>
#include <vector>

#include "store/row_stream.hpp"
#include "support/sides.hpp"

// An instance's numbers one at a time, read in blocks.
namespace qpforge::detail::formats {

struct MatrixEntry {
  Index row;
  Index column;
  double value;
};

/// Calls visit(MatrixEntry) row by row, for stored zeros too.
template <class Visit>
void for_each_entry(const store::Source& source, const store::Csr& matrix, Visit visit) {
  store::RowStream stream(source, matrix);
  while (const store::RowBlock* block = stream.next()) {
    for (std::size_t k = 0; k < block->values.size(); ++k) {
      visit(MatrixEntry{block->rows[k], block->columns[k], block->values[k]});
    }
  }
}

constexpr bool is_lower_side(store::Dataset dataset) {
  return dataset == store::Dataset::lb || dataset == store::Dataset::b_lower;
}

/// Walks a vector from its start. Bounds and sides that are absent read as infinite.
class VectorCursor {
 public:
  VectorCursor(const store::Source& source, store::Dataset dataset) : source_(source), dataset_(dataset) {}

  double next() {
    const std::optional<Index> length = source_.description().lengths[dataset_];
    if (!length) return (is_lower_side(dataset_) ? -1 : 1) * std::numeric_limits<double>::infinity();
    if (at_ == held_.end) {
      held_ = {at_, std::min(*length, at_ + store::RowStream::block_size)};
      block_.resize(held_.size());
      source_.read(dataset_, at_, block_);
    }
    return block_[at_++ - held_.begin];
  }

 private:
  const store::Source& source_;
  store::Dataset dataset_;
  Index at_ = 0;
  Range held_;
  std::vector<double> block_;
};

/// Calls visit(row, support::Sides) for each row of A in order.
template <class Visit>
void for_each_row_sides(const store::Source& source, Visit visit) {
  VectorCursor lowers(source, store::Dataset::b_lower);
  VectorCursor uppers(source, store::Dataset::b);
  for (Index i = 0; i < source.description().m; ++i) {
    const double low = lowers.next();
    const double high = uppers.next();
    visit(i, support::Sides{i < source.description().equalities ? high : low, high});
  }
}

}  // namespace qpforge::detail::formats
