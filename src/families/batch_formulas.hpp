#pragma once

#include <bit>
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

/// The place after the run of consecutive ids that starts at the place `first`.
inline Index end_of_run(support::Ids ids, Index first) {
  const Index count = std::ssize(ids);
  const Index shift = ids[first] - first;
  if (ids.back() == shift + count - 1) {  // Most batches are one run, which SIMD lanes can confirm.
    Index differences = 0;
    for (Index k = first; k < count; ++k) differences |= ids[k] ^ (shift + k);
    if (differences == 0) return count;
  }
  Index end = first + 1;
  while (end < count && ids[end] == shift + end) ++end;
  return end;
}

/// Calls take(id, count, place) on the ids id, id + 1, ... that stand at `place` and after it. The call deals with
/// one or more of those `count`, such as all up to the end of a line of a grid, and returns how many.
template <class Take>
void for_each_run(support::Ids ids, Take&& take) {
  for (Index place = 0; place < std::ssize(ids);) {
    // Shuffled ids come one at a time. The compiler drops the loops from a call whose count is the constant 1.
    if (place + 1 == std::ssize(ids) || ids[place + 1] != ids[place] + 1) {
      take(ids[place], Index{1}, place);
      ++place;
      continue;
    }
    for (const Index end = end_of_run(ids, place); place < end;) place += take(ids[place], end - place, place);
  }
}

/// A value for each id, for a formula whose work consecutive ids share. fill(id, count, out) sets the values of one or
/// more of the `count` ids from `id` on, and returns how many.
template <class Fill>
support::Numbers by_runs(support::Ids ids, Fill fill) {
  support::Numbers values(ids.size());
  support::vectorised([ids, fill, out = values.data()] {
    for_each_run(ids, [&](Index id, Index count, Index place) { return fill(id, count, out + place); });
  });
  return values;
}

/// `function` of each value, in SIMD lanes. It should capture by value: see support::vectorised().
template <class Function>
support::Numbers mapped(support::Numbers values, Function function) {
  support::for_each_lane(values.size(),
                         [function, value = values.data()](std::size_t k) { value[k] = function(value[k]) + 0.0; });
  return values;
}

/// Lists each k below `count` for which a condition holds. Most conditions come at random, so SIMD lanes gather them
/// into the bits of a word, and no branch depends on a single one.
template <class Condition>
support::IdList places_where(Index count, Condition condition) {
  support::IdList places(count);
  support::for_each_lane(count, [condition, holds = places.data()](Index k) { holds[k] = condition(k) ? 1 : 0; });
  Index found = 0;
  support::vectorised([count, out = places.data(), total = &found] {
    constexpr Index word = 64;
    Index* next = out;
    for (Index first = 0; first < count; first += word) {
      const auto* holds = reinterpret_cast<const std::uint64_t*>(out + first);
      const auto lanes = static_cast<std::uint64_t>(std::min(word, count - first));
      std::uint64_t bits = 0;
      for (std::uint64_t k = 0; k < lanes; ++k) bits |= holds[k] << k;
      for (; bits != 0; bits &= bits - 1) *next++ = first + std::countr_zero(bits);
    }
    *total = next - out;
  });
  places.resize(found);
  return places;
}

/// a / b rounded down, for whole numbers 0 ≤ a < 2^48 and b > 0, in a form that vectorises. Adding ½ to `a` keeps the
/// quotient further from a whole number than rounding can move it.
inline double whole_quotient(double a, double b) { return std::rint((a + 0.5) * (1 / b) - 0.5); }

/// sums += factor · terms.
void add_multiple(double factor, const support::Numbers& terms, support::Numbers& sums);

/// A vector that has one of `parts` for each of the blocks, which counts from the block's start. An empty part is 0.
support::Numbers by_block(support::Ids ids, const std::vector<Block>& blocks,
                          std::initializer_list<ImplicitVector> parts);

}  // namespace qpforge::detail::families
