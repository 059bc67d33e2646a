#pragma once

#include <algorithm>

#include "parallel/distribution.hpp"
#include "support/buffer.hpp"
#include "support/memory.hpp"

namespace qpforge::detail::verify {

/// Throws ResourceError unless this rank can allocate `bytes` more.
void require_vector_memory(std::size_t bytes, const parallel::Communicator& ranks);

/// A vector of which each rank holds its share, indexed by slot (see Scan). It starts as zeros. Construction is
/// collective.
template <class T>
class DistributedVector {
 public:
  DistributedVector(Index length, const parallel::Communicator& ranks) : distribution_(length, ranks) {
    ranks.run_together([&] {
      const auto count = static_cast<std::size_t>(distribution_.own_count());
      require_vector_memory(count * sizeof(T), ranks);
      own_.resize(count);
      support::prefer_huge_pages(own_.data(), count * sizeof(T));  // Entries are accessed at random.
    });
    // Touch the pages only now, after every rank on this node has measured the free memory.
    clear();
  }

  const parallel::Distribution& distribution() const { return distribution_; }
  Index slots() const { return std::ssize(own_); }
  const T* data() const { return own_.data(); }
  T& operator[](Index slot) { return own_[slot]; }
  const T& operator[](Index slot) const { return own_[slot]; }
  void clear() { std::ranges::fill(own_, T{}); }

 private:
  parallel::Distribution distribution_;
  support::Buffer<T> own_;
};

}  // namespace qpforge::detail::verify
