#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <vector>

#include "parallel/communicator.hpp"

namespace qpforge::detail::parallel {

/// A block-cyclic distribution of the indices 0 to length - 1: they are dealt to the ranks in turn, in runs whose
/// length is a power of two. A rank gets 64 to 128 runs. That is enough for all ranks to share every region of a
/// matrix, dense or empty, and few enough for a band to stay local.
class Distribution {
 public:
  static constexpr Index fewest_runs = 64;

  Distribution(Index length, const Communicator& ranks)
      : length_(length), rank_(ranks.rank()), ranks_(ranks.size()), shift_(shift_for(length, ranks.size())) {}

  Index length() const { return length_; }
  int owner(Index i) const { return static_cast<int>(run_of(i) % ranks_); }
  /// The local position of index i on the rank that owns it.
  Index slot(Index i) const {
    if (ranks_ == 1) return i;
    return Index{run_of(i) / ranks_} << shift_ | (i & ((Index{1} << shift_) - 1));
  }
  /// Whether this rank owns all indices from `lowest` to `highest`, within one run.
  bool owns(Index lowest, Index highest) const { return run_of(lowest) == run_of(highest) && owner(lowest) == rank_; }

  /// This rank's runs, in the order of their slots.
  std::vector<Range> own_runs() const {
    std::vector<Range> runs;
    const Index size = Index{1} << shift_;
    for (Index begin = rank_ * size; begin < length_; begin += ranks_ * size) {
      runs.push_back({begin, std::min(begin + size, length_)});
    }
    return runs;
  }

  Index own_count() const {
    const std::vector<Range> runs = own_runs();
    return runs.empty() ? 0 : slot(runs.back().end - 1) + 1;
  }

 private:
  static int shift_for(Index length, int ranks) {
    if (ranks == 1) return 62;
    const auto longest_run = static_cast<std::uint64_t>(std::max<Index>(1, length / (fewest_runs * ranks)));
    return static_cast<int>(std::bit_width(longest_run)) - 1;
  }
  // Runs are numbered in 32 bits, because 32-bit division is several times faster.
  std::uint32_t run_of(Index i) const { return static_cast<std::uint32_t>(i >> shift_); }

  Index length_;
  int rank_;
  std::uint32_t ranks_;
  int shift_;
};

}  // namespace qpforge::detail::parallel
