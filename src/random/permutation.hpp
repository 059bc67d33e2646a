#pragma once

#include "random/feistel.hpp"
#include "support/batch.hpp"

namespace qpforge::detail::random {

/// A random permutation of 0 … size - 1 that needs no table, in either direction.
class Permutation {
 public:
  Permutation(Index size, const Stream& stream) : size_(size), network_(size, stream) {}

  /// Writes the image of each id to `out`, which may be the ids' own storage. `tweaks`, if given, has one number for
  /// each id, and each number selects a different permutation.
  void forward(support::Ids ids, Index* out, const Index* tweaks = nullptr) const;
  void inverse(support::Ids ids, Index* out, const Index* tweaks = nullptr) const;

  support::IdList forward(support::Ids ids) const {
    support::IdList images(ids.size());
    forward(ids, images.data());
    return images;
  }

 private:
  Index size_;
  Feistel network_;
};

}  // namespace qpforge::detail::random
