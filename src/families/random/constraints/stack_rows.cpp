#include "families/random/constraints/row_sources.hpp"

namespace qpforge::detail::families {
namespace {

class Stacked : public RowSource {
 public:
  explicit Stacked(const std::vector<Rows>& parts) {
    for (const Rows& source : parts) {
      const MatrixBounds own = source->bounds();
      if (own.rows == 0) continue;
      parts_.push_back({source, {bounds_.rows, bounds_.rows + own.rows}});
      bounds_ = {bounds_.rows + own.rows, std::max(bounds_.longest_row, own.longest_row),
                 std::max(bounds_.row_sum, own.row_sum), bounds_.column_sum + own.column_sum,
                 std::min(bounds_.quantum, own.quantum)};
    }
  }

  MatrixBounds bounds() const override { return bounds_; }

  SparseRows rows(support::Ids ids) const override {
    SparseRows by_part;
    support::IdList found_at(ids.size());
    for (const auto& [source, range] : parts_) {
      if (support::all_within(ids, range)) return source->rows(support::counted_from(range.begin, ids));
      const support::Subset subset(ids, range);
      const SparseRows own = source->rows(subset.ids);
      for (Index k = 0; k < own.rows(); ++k) {
        found_at[subset.places[k]] = by_part.rows();
        by_part.append_row(own, k);
      }
    }
    SparseRows out;
    for (const Index k : found_at) out.append_row(by_part, k);
    return out;
  }

  support::Numbers transposed_product(support::Ids columns, const ImplicitVector& y) const override {
    support::Numbers sums(columns.size(), 0.0);
    for (const Part& part : parts_) {
      const support::Numbers terms = part.source->transposed_product(
          columns, [&](support::Ids own) { return y(support::counted_from(-part.range.begin, own)); });
      for (std::size_t k = 0; k < sums.size(); ++k) sums[k] += terms[k];
    }
    return sums;
  }

 private:
  struct Part {
    Rows source;
    Range range;
  };

  std::vector<Part> parts_;
  MatrixBounds bounds_;
};

}  // namespace

Rows stack_rows(const std::vector<Rows>& parts) { return std::make_shared<Stacked>(parts); }

}  // namespace qpforge::detail::families
