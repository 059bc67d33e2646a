#include "families/batch_formulas.hpp"

namespace qpforge::detail::families {

void add_multiple(double factor, const support::Numbers& terms, support::Numbers& sums) {
  support::for_each_lane(
      sums.size(), [factor, term = terms.data(), sum = sums.data()](std::size_t k) { sum[k] += factor * term[k]; });
}

support::Numbers evaluate_by_block(support::Ids ids, const std::vector<Block>& blocks,
                                   std::initializer_list<ImplicitVector> parts) {
  for (std::size_t k = 0; k < blocks.size() && !ids.empty(); ++k) {
    const ImplicitVector& part = std::data(parts)[k];
    if (!blocks[k].range().contains(ids[0]) || !support::all_within(ids, blocks[k].range())) continue;
    return part ? part(support::counted_from(blocks[k].first, ids)) : support::Numbers(ids.size(), 0.0);
  }
  support::Numbers values(ids.size(), 0.0);
  for (std::size_t k = 0; k < blocks.size(); ++k) {
    if (const ImplicitVector& part = std::data(parts)[k]) support::add_within(ids, blocks[k].range(), part, values);
  }
  return values;
}

}  // namespace qpforge::detail::families
