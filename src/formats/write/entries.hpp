#pragma once

#include <algorithm>
#include <limits>

#include "verify/scan.hpp"

// This header reads an instance in blocks, and hands out its numbers one at a time.
namespace qpforge::detail::formats {

struct MatrixEntry {
  Index row;
  Index column;
  double value;
};

/// Calls visit(MatrixEntry) row by row, for stored zeros too. The scan reports the progress, and must have only one
/// rank.
template <class Visit>
void for_each_entry(verify::Scan& scan, const store::Csr& matrix, Visit visit) {
  struct Visitor final : verify::BlockConsumer {
    explicit Visitor(Visit& function) : visit(function) {}
    void take(const store::RowBlock& block) override {
      for (std::size_t k = 0; k < block.values.size(); ++k)
        visit(MatrixEntry{block.rows[k], block.columns[k], block.values[k]});
    }
    Visit& visit;
  } visitor(visit);
  scan.walk(matrix, {&visitor});
}

constexpr bool is_lower_side(store::Dataset dataset) {
  return dataset == store::Dataset::lb || dataset == store::Dataset::b_lower;
}

/// Walks a part of a vector, or all of it. Bounds and sides that are absent read as infinite.
class VectorCursor {
 public:
  VectorCursor(const store::Source& source, store::Dataset dataset, Range part)
      : source_(source),
        dataset_(dataset),
        is_absent_(!source.description().has(dataset)),
        at_(part.begin),
        end_(part.end),
        held_{at_, at_} {}
  VectorCursor(const store::Source& source, store::Dataset dataset)
      : VectorCursor(source, dataset, {0, source.description().lengths[dataset].value_or(0)}) {}

  double next() {
    if (is_absent_) return (is_lower_side(dataset_) ? -1 : 1) * std::numeric_limits<double>::infinity();
    if (at_ == held_.end) read_block();
    return block_[at_++ - held_.begin];
  }

 private:
  [[gnu::noinline]] void read_block() {
    held_ = {at_, std::min(end_, at_ + store::RowStream::block_size)};
    block_.resize(held_.size());
    source_.read(dataset_, at_, block_);
  }

  const store::Source& source_;
  store::Dataset dataset_;
  bool is_absent_;
  Index at_;
  Index end_;
  Range held_;
  support::Buffer<double> block_;
};

/// Calls visit(row, support::Sides) for some rows of A, in order.
template <class Visit>
void for_each_row_sides(const store::Source& source, Range rows, Visit visit) {
  VectorCursor lowers(source, store::Dataset::b_lower, rows);
  VectorCursor uppers(source, store::Dataset::b, rows);
  const Index equalities = source.description().equalities;
  for (Index i = rows.begin; i < rows.end; ++i) {
    const double low = lowers.next();
    const double high = uppers.next();
    visit(i, support::Sides{i < equalities ? high : low, high});
  }
}

}  // namespace qpforge::detail::formats
