#include "families/random/constraints/row_sources.hpp"

namespace qpforge::detail::families {
namespace {

class NearParallel : public RowSource {
 public:
  NearParallel(Index size, Index pairs, double weight) : paired_{size - 2 * pairs, size}, weight_(weight) {}

  MatrixBounds bounds() const override { return {paired_.end, 2, 1 + weight_, 2, weight_}; }

  SparseRows rows(support::Ids ids) const override {
    SparseRows out;
    for (const Index row : ids) {
      const bool is_second = paired_.contains(row) && (row - paired_.begin) % 2 == 1;
      if (is_second) out.add(row - 1, 1);
      out.add(row, is_second ? weight_ : 1);
      out.end_row();
    }
    return out;
  }

  support::Numbers transposed_product(support::Ids columns, const ImplicitVector& y) const override {
    const auto in_pairs = [&](support::Ids offsets) {
      const support::Numbers first =
          y(support::map_ids(offsets, [start = paired_.begin](Index k) { return start + (k & ~1); }));
      support::Numbers terms =
          y(support::map_ids(offsets, [start = paired_.begin](Index k) { return start + (k | 1); }));
      for (std::size_t k = 0; k < terms.size(); ++k)
        terms[k] = offsets[k] % 2 == 1 ? weight_ * terms[k] : first[k] + terms[k];
      return terms;
    };
    support::Numbers sums(columns.size(), 0.0);
    support::add_within(columns, {0, paired_.begin}, y, sums);
    support::add_within(columns, paired_, in_pairs, sums);
    return sums;
  }

 private:
  Range paired_;
  double weight_;
};

}  // namespace

Rows near_parallel_weights(Index size, Index pairs, double weight) {
  return std::make_shared<NearParallel>(size, pairs, weight);
}

}  // namespace qpforge::detail::families
