#include "families/random/constraints/row_sources.hpp"

namespace qpforge::detail::families {
namespace {

class RayChain : public RowSource {
 public:
  RayChain(Rows pivoted_rows, Index variables) : pivoted_(std::move(pivoted_rows)), chained_{0, variables - 1} {}

  MatrixBounds bounds() const override {
    const MatrixBounds plain = pivoted_->bounds();
    return {plain.rows, plain.longest_row + 1, 2 * plain.row_sum, 2 * plain.column_sum, plain.quantum};
  }

  Index count(support::Ids ids) const override {
    return pivoted_->count(ids) + std::ssize(support::Subset(ids, chained_).ids);
  }

  SparseRows rows(support::Ids ids) const override {
    const SparseRows plain = pivoted_->rows(ids);
    SparseRows out;
    for (Index k = 0; k < plain.rows(); ++k) {
      if (chained_.contains(ids[k])) out.add(ids[k], -plain.values[plain.starts[k]]);
      for (Index e = plain.starts[k]; e < plain.starts[k + 1]; ++e) out.add(plain.columns[e] + 1, plain.values[e]);
      out.end_row();
    }
    return out;
  }

  support::Numbers transposed_product(support::Ids columns, const ImplicitVector& y) const override {
    const auto moved = [&](support::Ids own) { return pivoted_->transposed_product(own, y); };
    // A pivot is the only entry of its column, so the chain's entry adds the negative of that column's sum.
    const auto links = [&](support::Ids rows) {
      support::Numbers terms = moved(rows);
      for (double& term : terms) term = -term;
      return terms;
    };
    support::Numbers sums(columns.size(), 0.0);
    support::add_within(columns, {1, std::numeric_limits<Index>::max()}, moved, sums);
    support::add_within(columns, chained_, links, sums);
    return sums;
  }

 private:
  Rows pivoted_;
  Range chained_;
};

}  // namespace

Rows add_ray_chain(Rows pivoted_rows, Index variables) {
  return std::make_shared<RayChain>(std::move(pivoted_rows), variables);
}

}  // namespace qpforge::detail::families
