#pragma once

#include <span>

#include "qpforge/index.hpp"
#include "support/buffer.hpp"
#include "support/simd.hpp"

// The families work on batches of row or column indices, called ids, so that their inner loops vectorise and the cost
// of a virtual call is negligible.
namespace qpforge::detail::support {

using Ids = std::span<const Index>;
using IdList = Buffer<Index>;
using Numbers = Buffer<double>;

/// Returns function(id) for each id. `function` should capture by value: see run_vectorised().
template <class Function>
auto map_ids(Ids ids, Function function) {
  Buffer<decltype(function(Index{}))> results(ids.size());
  for_each_lane(std::ssize(ids),
                [function, in = ids.data(), out = results.data()](Index k) { out[k] = function(in[k]); });
  return results;
}

/// Lists the indices in `range`.
IdList ids_of(Range range);
/// Returns id - first for each id.
IdList counted_from(Index first, Ids ids);
/// Returns ids[place] for each place.
IdList ids_at(Ids places, Ids ids);
bool all_within(Ids ids, Range range);

/// The ids of a batch that lie in a range.
struct Subset {
  Subset(Ids all, Range range);

  IdList ids;     ///< The ids, counted from the start of the range.
  IdList places;  ///< The position of each in the whole batch.
};

/// Calls `function` on the ids that lie in `range`, counted from its start, and adds each result to that id's entry of
/// `sums`.
template <class Function>
void add_within(Ids ids, Range range, const Function& function, Numbers& sums) {
  if (range.empty()) return;
  if (all_within(ids, range)) {
    const Numbers terms = range.begin == 0 ? function(ids) : function(counted_from(range.begin, ids));
    return for_each_lane(std::ssize(ids), [in = terms.data(), out = sums.data()](Index k) { out[k] += in[k]; });
  }
  const Subset subset(ids, range);
  if (subset.ids.empty()) return;
  const Numbers terms = function(subset.ids);
  for (std::size_t k = 0; k < terms.size(); ++k) sums[subset.places[k]] += terms[k];
}

/// Returns a / b, rounded down, for 0 ≤ a < 2^53 and b > 0. It is exact, and several times faster than the integer
/// instruction.
constexpr Index quotient(Index a, Index b) {
  return static_cast<Index>(static_cast<double>(a) / static_cast<double>(b));
}
constexpr Index quotient_up(Index a, Index b) { return (a + b - 1) / b; }

}  // namespace qpforge::detail::support
