#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "parallel/distribution.hpp"
#include "support/buffer.hpp"

namespace qpforge::detail::parallel {

/// About how many items a rank collects before an exchange, and the most that it receives at once.
Index exchange_batch(Index ranks);
/// The capacity of a buffer for one batch, with a margin for the items that overshoot it.
inline Index exchange_capacity(Index ranks) { return exchange_batch(ranks) * 5 / 4 + ranks; }

/// Appends items to a batch. The full capacity is reserved at once: growing would copy, and hold both copies for a
/// moment.
template <class Item>
void append_to_batch(support::Buffer<Item>& batch, std::span<const Item> items, const Communicator& ranks) {
  batch.reserve(exchange_capacity(ranks.size()));
  const std::size_t before = batch.size();
  batch.resize(before + items.size());
  std::ranges::copy(items, batch.data() + before);
}

/// One all-to-all exchange of items that are grouped by destination. If too many are bound for one rank, it goes in
/// slices, so that no rank needs more than a batch of memory. Every member is collective, and needs several ranks.
class Exchange {
 public:
  /// `counts[r]` items go to rank r. Each has `words` words of 8 bytes.
  Exchange(const Communicator& ranks, std::vector<int> counts, int words);

  int slices() const { return slices_; }
  std::size_t largest_arrival() const { return largest_arrival_; }
  /// Sends a slice of `items` and returns how many arrived.
  std::size_t send(int slice, const void* items, void* arrivals);
  /// Sends back one reply, of an item's size, for each arrival of the last slice. The replies land in `answers` in the
  /// order of the items.
  void reply(const void* replies, void* answers);

 private:
  /// The sending or the receiving side of the exchange. Its counts and offsets are those of the current slice.
  struct Direction : Transport::Parts {
    std::vector<int> totals;  ///< The number of items for each rank, over all slices.
  };

  void move(const void* source, const Direction& from, void* target, const Direction& to) const;

  const Communicator& ranks_;
  int words_;
  Direction out_;
  Direction in_;
  int slices_ = 0;
  std::size_t largest_arrival_ = 0;
};

/// Copies the items to `grouped`, sorted by the owner of `index_of(item)`, and returns how many each rank gets. It
/// calls `placed(k, place)` to tell where item k went.
template <class Item, class IndexOf, class Placed>
std::vector<int> group_by_owner(const support::Buffer<Item>& items, const Distribution distribution, int ranks,
                                IndexOf index_of, support::Buffer<Item>& grouped, Placed placed) {
  std::vector<int> counts(ranks);
  for (const Item& item : items) ++counts[distribution.owner(index_of(item))];
  std::vector<int> next(ranks);
  for (int rank = 1; rank < ranks; ++rank) next[rank] = next[rank - 1] + counts[rank - 1];
  grouped.reserve(items.capacity());
  grouped.resize(items.size());
  for (std::size_t k = 0; k < items.size(); ++k) {
    const int place = next[distribution.owner(index_of(items[k]))]++;
    grouped[place] = items[k];
    placed(k, place);
  }
  return counts;
}

}  // namespace qpforge::detail::parallel
