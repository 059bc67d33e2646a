#pragma once

#include <optional>

#include "random/permutation.hpp"

namespace qpforge::detail::random {

/// A random permutation of a range that moves no id further than a window: the range is cut into tiles, and each tile
/// is permuted on its own. Ids outside the range stay where they are.
class LocalPermutation {
 public:
  /// Ids run from 0 to `size` - 1. If `staggered`, the tiles start about half a tile earlier.
  LocalPermutation(Index size, Range range, std::optional<Index> window, bool staggered, const Stream& stream);

  /// The length of a tile: the whole size if the window spans it, and otherwise an even number of at most window + 1.
  static Index tile_for(Index size, std::optional<Index> window);
  /// Returns 1 if the tiles start at odd distances from the start of the range, which only staggered tiles of length 2
  /// do, and 0 otherwise.
  Index parity() const { return head_.size() < range_.size() ? head_.size() % 2 : 0; }

  /// Writes the image of each id to `out`, which may be the ids' own storage. inverse() undoes it.
  void forward(support::Ids ids, Index* out) const { apply(&Permutation::forward, ids, out); }
  void inverse(support::Ids ids, Index* out) const { apply(&Permutation::inverse, ids, out); }

 private:
  using Mapping = void (Permutation::*)(support::Ids, Index*, const Index*) const;

  void apply(Mapping mapping, support::Ids ids, Index* out) const;
  void apply_to_tiles(Mapping mapping, support::Ids ids, Index first, Index* out) const;

  Index size_;
  Range range_;
  Index tile_;
  /// The body consists of whole tiles. The head and the tail are what lies before and after it.
  Range head_, body_, tail_;
  Permutation head_order_, tile_order_, tail_order_;
};

}  // namespace qpforge::detail::random
