#pragma once

#include <initializer_list>
#include <vector>

#include "families/magnitude.hpp"
#include "qpforge/blocks.hpp"

// The pieces from which a formula for a whole batch is put together.
namespace qpforge::detail::families {

/// `function` of each id in turn, with -0 as 0.
template <class Function>
support::Numbers each_of(support::Ids ids, Function function) {
  support::Numbers values(ids.size());
  support::vectorised([ids, function, out = values.data()]() mutable {
    for (std::size_t k = 0; k < ids.size(); ++k) out[k] = function(ids[k]) + 0.0;
  });
  return values;
}

/// Likewise of each value, in SIMD lanes. It should capture by value: see support::vectorised().
template <class Function>
support::Numbers mapped(support::Numbers values, Function function) {
  support::for_each_lane(values.size(),
                         [function, value = values.data()](std::size_t k) { value[k] = function(value[k]) + 0.0; });
  return values;
}

/// Those k below `count` for which a condition holds. It takes no branch, since most come at random.
template <class Condition>
support::IdList places_where(Index count, Condition condition) {
  support::IdList places(count);
  support::for_each_lane(count, [condition, holds = places.data()](Index k) { holds[k] = condition(k) ? 1 : 0; });
  Index found = 0;
  for (Index k = 0; k < count; ++k) {
    const Index holds = places[k];
    places[found] = k;
    found += holds;
  }
  places.resize(found);
  return places;
}

/// sums += factor · terms.
void add_multiple(double factor, const support::Numbers& terms, support::Numbers& sums);

/// A vector that has one of `parts` for each of the blocks, which counts from the block's start. An empty part is 0.
support::Numbers by_block(support::Ids ids, const std::vector<Block>& blocks,
                          std::initializer_list<ImplicitVector> parts);

}  // namespace qpforge::detail::families
