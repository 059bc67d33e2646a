#include "model/constraints/incidence.hpp"
#include "model/constraints/row_sources.hpp"

namespace qpforge {
namespace {

class Pivoted : public RowSource {
 public:
  Pivoted(Rows rest, std::optional<Stream> real_pivots)
      : rest_(std::move(rest)), rank_(rest_->bounds().rows), real_pivots_(real_pivots) {}

  MatrixBounds bounds() const override {
    const MatrixBounds rest = rest_->bounds();
    const Magnitude pivot = real_pivots_ ? Magnitude{1.5, portable::power_of_two(-coefficient_digits)} : zero_or_one;
    return {rank_, rest.longest_row + 1, rest.row_sum + pivot.largest, std::max(rest.column_sum, pivot.largest),
            std::min(rest.quantum, pivot.quantum)};
  }

  Index count(Ids ids) const override { return std::ssize(ids) + rest_->count(ids); }

  SparseRows rows(Ids ids) const override {
    const SparseRows rest = rest_->rows(ids);
    SparseRows out;
    out.starts.resize(ids.size() + 1);
    out.resize_entries(rest.entries() + rest.rows());
    const Index shift = rank_;
    for (Index k = 0, end = 0; k < std::ssize(ids); ++k) {
      out.columns[end] = ids[k];
      out.values[end++] = pivot(ids[k]);
      for (Index e = rest.starts[k], last = rest.starts[k + 1]; e < last; ++e) {
        out.columns[end] = shift + rest.columns[e];
        out.values[end++] = rest.values[e];
      }
      out.starts[k + 1] = end;
    }
    return out;
  }

  Numbers transposed_product(Ids columns, const Field& y) const override {
    const auto in_pivots = [&](Ids rows) {
      Numbers terms = y(rows);
      for (std::size_t k = 0; real_pivots_ && k < rows.size(); ++k) terms[k] *= pivot(rows[k]);
      return terms;
    };
    Numbers sums(columns.size(), 0.0);
    add_within(columns, {0, rank_}, in_pivots, sums);
    add_within(
        columns, {rank_, std::numeric_limits<Index>::max()},
        [&](Ids free) { return rest_->transposed_product(free, y); }, sums);
    return sums;
  }

 private:
  double pivot(Index row) const { return real_pivots_ ? real_pivots_->signed_real(row, coefficient_digits) : 1; }

  Rows rest_;
  Index rank_;
  std::optional<Stream> real_pivots_;
};

}  // namespace

Rows pivoted(Rows rest, std::optional<Stream> real_pivots) {
  return std::make_shared<Pivoted>(std::move(rest), real_pivots);
}

}  // namespace qpforge
