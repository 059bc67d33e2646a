#include "families/structured/shuffle.hpp"

namespace qpforge::detail::families {

Shuffle::Shuffle(const Traits& traits, bool is_on, std::uint64_t seed)
    : variables_(traits.n(), random::Stream(seed, random::Purpose::column_order)),
      rows_(is_on, {traits.dense_rows, traits.equalities}, {traits.equalities, traits.m()}, seed) {}

void Shuffle::renumber_columns(SparseRows& matrix) const {
  if (!is_on()) return;
  variables_.inverse(matrix.columns, matrix.columns.data());
  matrix.sort_each_row();
}

}  // namespace qpforge::detail::families
