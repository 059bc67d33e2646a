#pragma once

#include <bit>
#include <cstdint>
#include <vector>

#include "qpforge/index.hpp"

namespace qpforge::detail::families {

/// A hash table that numbers distinct indices in the order of their first appearance. It is emptied once for each pair
/// of rows, which the standard containers cannot do in constant time.
class IndexTable {
 public:
  /// Empties the table, and makes room for up to `most` indices.
  void reset(Index most) {
    const std::size_t capacity = std::bit_ceil<std::size_t>(4 * most + 2);
    if (capacity > slots_.size()) slots_.resize(capacity);
    mask_ = capacity - 1;
    shift_ = std::countl_zero(mask_);
    first_ = next_;
  }

  Index size() const { return next_ - first_; }

  /// Returns the number of an index. A new index is added, with the number size().
  Index number_of(Index index) {
    for (std::size_t place = index * 0x9e3779b97f4a7c15ULL >> shift_;; place = (place + 1) & mask_) {
      Slot& slot = slots_[place];
      if (slot.serial < first_) slot = {index, next_++};
      if (slot.index == index) return slot.serial - first_;
    }
  }

 private:
  struct Slot {
    Index index = 0;
    Index serial = -1;  ///< A serial number below first_ dates from before the last reset, and marks a free slot.
  };

  std::vector<Slot> slots_;
  std::size_t mask_ = 0;
  int shift_ = 0;
  Index first_ = 0;
  Index next_ = 0;
};

}  // namespace qpforge::detail::families
