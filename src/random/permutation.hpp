#pragma once

#include "random/feistel.hpp"
#include "support/batch.hpp"

namespace qpforge {

/// A random permutation of 0 … size - 1 that needs no table, in either direction.
class Permutation {
 public:
  Permutation(Index size, const Stream& stream) : size_(size), network_(size, stream) {}

  /// `out` may be the ids themselves. With `tweaks`, one for each id, each tweak selects another permutation.
  void forward(Ids ids, Index* out, const Index* tweaks = nullptr) const;
  void inverse(Ids ids, Index* out, const Index* tweaks = nullptr) const;

  IdList forward(Ids ids) const {
    IdList images(ids.size());
    forward(ids, images.data());
    return images;
  }

 private:
  Index size_;
  Feistel network_;
};

}  // namespace qpforge
