#pragma once

#include <span>

#include "qpforge/index.hpp"
#include "support/buffer.hpp"
#include "support/simd.hpp"

// The model works on batches of indices, so that its inner loops vectorise and a virtual call costs nothing.
namespace qpforge::detail::support {

using Ids = std::span<const Index>;
using IdList = Buffer<Index>;
using Numbers = Buffer<double>;

/// `function` of each id. It should capture by value: see vectorised().
template <class Function>
auto map_ids(Ids ids, Function function) {
  Buffer<decltype(function(Index{}))> results(ids.size());
  for_each_lane(std::ssize(ids),
                [function, in = ids.data(), out = results.data()](Index k) { out[k] = function(in[k]); });
  return results;
}

IdList ids_of(Range range);
IdList counted_from(Index first, Ids ids);
IdList ids_at(Ids places, Ids ids);
bool all_within(Ids ids, Range range);

/// Those of some ids that lie in a range.
struct Subset {
  Subset(Ids all, Range range);

  IdList ids;     ///< Counted from the start of the range.
  IdList places;  ///< Where each stood.
};

/// Adds function(those ids that lie in `range`, counted from its start) to the matching `sums`.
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

/// a / b for 0 ≤ a < 2^53 and b > 0: exact, and several times faster than the integer instruction.
constexpr Index quotient(Index a, Index b) {
  return static_cast<Index>(static_cast<double>(a) / static_cast<double>(b));
}
constexpr Index quotient_up(Index a, Index b) { return (a + b - 1) / b; }

}  // namespace qpforge::detail::support
