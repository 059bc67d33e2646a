#include "random/local_permutation.hpp"

#include <algorithm>

namespace qpforge::detail::random {
namespace {

Index head_size(Index size, Index tile, bool staggered) {
  if (tile == size) return size;
  return staggered ? std::max<Index>(1, tile / 4 * 2) : 0;
}

}  // namespace

Index LocalPermutation::tile_for(Index size, std::optional<Index> window) {
  if (!window || *window + 1 >= size) return size;
  // The tile is rounded down to a size that fills the Feistel network's domain exactly.
  const int low_bits = Feistel::low_bits_for(*window + 1);
  return (*window + 1) >> low_bits << low_bits;
}

LocalPermutation::LocalPermutation(Index size, Range range, std::optional<Index> window, bool staggered,
                                   const Stream& stream)
    : size_(size),
      range_(range),
      tile_(tile_for(range.size(), window)),
      head_{range.begin, range.begin + head_size(range.size(), tile_, staggered)},
      body_{head_.end, range.end - (range.end - head_.end) % std::max<Index>(tile_, 1)},
      tail_{body_.end, range.end},
      head_order_(head_.size(), stream),
      tile_order_(tile_, stream),
      tail_order_(tail_.size(), stream) {}

void LocalPermutation::apply_to_tiles(Mapping mapping, support::Ids ids, Index first, Index* out) const {
  const Index count = std::ssize(ids);
  support::IdList tweaks(count), starts(count);
  support::for_each_lane(count, [first, tile = static_cast<double>(tile_), inverse = 1 / static_cast<double>(tile_),
                                 in = ids.data(), tweak = tweaks.data(), start = starts.data(), out](Index k) {
    // An id's tweak is the number of its tile, counted from 1, since the head and the tail use the tweak 0.
    tweak[k] = portable::nearest((portable::to_double(in[k] - first) + 0.5) * inverse + 0.5);
    start[k] = first + portable::nearest(portable::to_double(tweak[k] - 1) * tile);
    out[k] = in[k] - start[k];
  });
  (tile_order_.*mapping)({out, ids.size()}, out, tweaks.data());
  support::for_each_lane(count, [start = starts.data(), out](Index k) { out[k] += start[k]; });
}

void LocalPermutation::apply(Mapping mapping, support::Ids ids, Index* out) const {
  if (head_ == Range{0, size_}) return (head_order_.*mapping)(ids, out, nullptr);
  if (support::all_within(ids, body_)) return apply_to_tiles(mapping, ids, body_.begin, out);
  if (out != ids.data()) std::ranges::copy(ids, out);
  for (const Range* part : {&head_, &body_, &tail_}) {
    if (part->empty()) continue;
    support::Subset subset({out, ids.size()}, *part);
    if (part == &body_) {
      apply_to_tiles(mapping, subset.ids, 0, subset.ids.data());
    } else {
      ((part == &head_ ? head_order_ : tail_order_).*mapping)(subset.ids, subset.ids.data(), nullptr);
    }
    for (std::size_t k = 0; k < subset.ids.size(); ++k) out[subset.places[k]] = part->begin + subset.ids[k];
  }
}

}  // namespace qpforge::detail::random
