#pragma once

#include <bit>
#include <initializer_list>
#include <vector>

#include "families/magnitude.hpp"
#include "qpforge/blocks.hpp"

// Building blocks for formulas that evaluate a whole batch of indices (ids) at once. A "place" is a position within the
// batch, and a "run" is a stretch of the batch whose ids are consecutive.
namespace qpforge::detail::families {

/// Returns function(id) for each id in turn, with -0 replaced by 0.
template <class Function>
support::Numbers evaluate_each(support::Ids ids, Function function) {
  support::Numbers values(ids.size());
  support::run_vectorised([ids, function, out = values.data()]() mutable {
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

/// Calls take(id, count, place) for each run id, id + 1, ..., id + count - 1 that starts at `place`. The call handles
/// one or more of those ids, such as all up to the end of a line of a grid, and returns how many. It is then called
/// again for the rest.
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

/// Returns a value for each id, for a formula in which consecutive ids share work. fill(id, count, out) sets the values
/// of one or more of the `count` ids from `id` on, and returns how many it set.
template <class Fill>
support::Numbers evaluate_by_runs(support::Ids ids, Fill fill) {
  support::Numbers values(ids.size());
  support::run_vectorised([ids, fill, out = values.data()] {
    for_each_run(ids, [&](Index id, Index count, Index place) { return fill(id, count, out + place); });
  });
  return values;
}

/// Replaces each value by function(value), in SIMD lanes. The function should capture by value: see
/// support::run_vectorised().
template <class Function>
support::Numbers map_values(support::Numbers values, Function function) {
  support::for_each_lane(values.size(),
                         [function, value = values.data()](std::size_t k) { value[k] = function(value[k]) + 0.0; });
  return values;
}

/// Lists each k below `count` for which condition(k) holds. Most conditions are random, and a branch on each would be
/// mispredicted, so SIMD lanes gather them into the bits of a word.
template <class Condition>
support::IdList places_where(Index count, Condition condition) {
  support::IdList places(count);
  support::for_each_lane(count, [condition, holds = places.data()](Index k) { holds[k] = condition(k) ? 1 : 0; });
  Index found = 0;
  support::run_vectorised([count, out = places.data(), total = &found] {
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

/// ⌊a / b⌋ for whole numbers 0 ≤ a < 2^48 and b > 0, in a form that vectorises. Adding ½ to `a` keeps the quotient
/// further from a whole number than rounding can move it.
inline double whole_quotient(double a, double b) { return std::rint((a + 0.5) * (1 / b) - 0.5); }

/// sums += factor · terms.
void add_multiple(double factor, const support::Numbers& terms, support::Numbers& sums);

/// Evaluates a vector that is defined block by block. `parts` has one function for each block, and its ids count from
/// the start of that block. A null function stands for zeros.
support::Numbers evaluate_by_block(support::Ids ids, const std::vector<Block>& blocks,
                                   std::initializer_list<ImplicitVector> parts);

}  // namespace qpforge::detail::families
