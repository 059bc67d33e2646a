#include "families/random/constraints/row_sources.hpp"

namespace qpforge::detail::families {
namespace {

class ShuffledColumns : public RowSource {
 public:
  ShuffledColumns(Rows unshuffled, const random::LocalPermutation& order)
      : unshuffled_(std::move(unshuffled)), order_(order) {}

  MatrixBounds bounds() const override { return unshuffled_->bounds(); }
  Index count(support::Ids ids) const override { return unshuffled_->count(ids); }

  SparseRows rows(support::Ids ids) const override {
    SparseRows out = unshuffled_->rows(ids);
    order_.forward(out.columns, out.columns.data());
    out.sort_each_row();
    return out;
  }

  support::Numbers transposed_product(support::Ids columns, const ImplicitVector& y) const override {
    support::IdList original(columns.size());
    order_.inverse(columns, original.data());
    return unshuffled_->transposed_product(original, y);
  }

 private:
  Rows unshuffled_;
  random::LocalPermutation order_;
};

}  // namespace

Rows shuffle_columns(Rows unshuffled, const random::LocalPermutation& order) {
  return std::make_shared<ShuffledColumns>(std::move(unshuffled), order);
}

}  // namespace qpforge::detail::families
