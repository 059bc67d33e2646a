#include "families/random/constraints/row_sources.hpp"

namespace qpforge::detail::families {
namespace {

/// Adds up the entries of each sorted row that share a column.
void merge_repeats(SparseRows& rows) {
  Index end = 0;
  for (Index k = 0, e = 0; k < rows.rows(); ++k) {
    const Index begin = end;
    for (; e < rows.starts[k + 1]; ++e) {
      if (end > begin && rows.columns[end - 1] == rows.columns[e]) {
        rows.values[end - 1] += rows.values[e];
        continue;
      }
      rows.columns[end] = rows.columns[e];
      rows.values[end++] = rows.values[e];
    }
    rows.starts[k + 1] = end;
  }
  rows.resize_entries(end);
}

class Combined : public RowSource {
 public:
  Combined(Rows weights, Rows base) : weights_(std::move(weights)), base_(std::move(base)) {}

  MatrixBounds bounds() const override {
    const MatrixBounds left = weights_->bounds();
    const MatrixBounds right = base_->bounds();
    return {left.rows, left.longest_row * right.longest_row, left.row_sum * right.row_sum,
            left.column_sum * right.column_sum, left.quantum * right.quantum};
  }

  SparseRows rows(support::Ids ids) const override {
    SparseRows weights = weights_->rows(ids);
    SparseRows terms = base_->rows(weights.columns);
    for (Index k = 0; k < terms.rows(); ++k) {
      if (weights.values[k] == 1) continue;
      for (Index e = terms.starts[k]; e < terms.starts[k + 1]; ++e) terms.values[e] *= weights.values[k];
    }
    bool has_sums = false;
    for (Index k = 0; k < weights.rows(); ++k) has_sums |= weights.row(k).size() > 1;
    for (Index& start : weights.starts) start = terms.starts[start];
    terms.starts = std::move(weights.starts);
    if (has_sums) {
      terms.sort_each_row();
      merge_repeats(terms);
    }
    return terms;
  }

  support::Numbers transposed_product(support::Ids columns, const ImplicitVector& y) const override {
    return base_->transposed_product(
        columns, [&](support::Ids base_rows) { return weights_->transposed_product(base_rows, y); });
  }

 private:
  Rows weights_;
  Rows base_;
};

}  // namespace

Rows combine_rows(Rows weights, Rows base) { return std::make_shared<Combined>(std::move(weights), std::move(base)); }

}  // namespace qpforge::detail::families
