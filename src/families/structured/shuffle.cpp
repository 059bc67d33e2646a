#include "families/structured/shuffle.hpp"

namespace qpforge::detail::families {

Shuffle::Shuffle(const Traits& traits, bool is_on, std::uint64_t seed)
    : is_on_(is_on), variables_(traits.n(), random::Stream(seed, random::Purpose::column_order)) {
  if (!is_on) return;
  for (const Range rows : {Range{traits.dense_rows, traits.equalities}, Range{traits.equalities, traits.m()}})
    groups_.push_back({rows, {rows.size(), random::Stream(seed, random::Purpose::row_order, groups_.size())}});
}

support::IdList Shuffle::variables(support::Ids stored) const {
  return is_on_ ? variables_.forward(stored) : support::IdList(stored.begin(), stored.end());
}

support::IdList Shuffle::rows(Range stored) const {
  support::IdList ids = support::ids_of(stored);
  for (const Group& group : groups_) group.order.permute_within(group.rows.begin, ids);
  return ids;
}

void Shuffle::renumber_columns(SparseRows& matrix) const {
  if (!is_on_) return;
  variables_.inverse(matrix.columns, matrix.columns.data());
  matrix.sort_each_row();
}

}  // namespace qpforge::detail::families
