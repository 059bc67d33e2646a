#pragma once

#include <bit>
#include <vector>

#include "qpforge/index.hpp"

namespace qpforge::detail::families {

/// A direct-mapped cache of a function of an index, for values that neighbouring rows ask for again.
template <class Value>
class Memo {
 public:
  /// The cache can hold any `span` consecutive keys at once.
  explicit Memo(Index span)
      : mask_(static_cast<Index>(std::bit_ceil(static_cast<std::size_t>(span))) - 1), slots_(mask_ + 1) {}

  /// Returns the cached value for a key ≥ 0, or else compute(), which must depend on the key alone. The reference is
  /// valid until the next call.
  template <class Compute>
  const Value& operator()(Index key, Compute compute) const {
    Slot& slot = slots_[key & mask_];
    if (slot.key != key) slot = {key, compute()};
    return slot.value;
  }

 private:
  struct Slot {
    Index key = -1;
    Value value{};
  };

  Index mask_;
  mutable std::vector<Slot> slots_;
};

}  // namespace qpforge::detail::families
