#include "families/random/constraints/row_sources.hpp"

namespace qpforge::detail::families {
namespace {

class GroupSums : public RowSource {
 public:
  GroupSums(Range columns, Index group, double value) : columns_(columns), group_(group), value_(value) {}

  MatrixBounds bounds() const override {
    const auto length = static_cast<double>(group_);
    return {support::quotient_up(columns_.size(), group_), length, length * std::abs(value_), std::abs(value_),
            Magnitude::of({&value_, 1}).quantum};
  }

  SparseRows rows(support::Ids ids) const override {
    SparseRows out;
    out.shape_evenly(std::ssize(ids), group_);
    for (Index k = 0, end = 0; k < std::ssize(ids); ++k) {
      const Index first = columns_.begin + ids[k] * group_;
      for (Index column = first; column < std::min(first + group_, columns_.end); ++column) out.columns[end++] = column;
      out.starts[k + 1] = end;
    }
    out.resize_entries(out.entries());
    std::ranges::fill(out.values, value_);
    return out;
  }

  support::Numbers transposed_product(support::Ids columns, const ImplicitVector& y) const override {
    const auto in_groups = [&](support::Ids offsets) {
      support::Numbers terms =
          y(support::map_ids(offsets, [group = group_](Index k) { return support::quotient(k, group); }));
      for (double& term : terms) term *= value_;
      return terms;
    };
    support::Numbers sums(columns.size(), 0.0);
    support::add_within(columns, columns_, in_groups, sums);
    return sums;
  }

 private:
  Range columns_;
  Index group_;
  double value_;
};

}  // namespace

Rows group_sums(Range columns, Index group, double value) { return std::make_shared<GroupSums>(columns, group, value); }

}  // namespace qpforge::detail::families
