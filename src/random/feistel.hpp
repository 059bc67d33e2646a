#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include "random/stream.hpp"

namespace qpforge::detail::random {

/// A keyed bijection of high · 2^low_bits + low, for high < high_count. Rounds alternate: a hash of `low` is added to
/// `high` modulo its count, and a hash of `high` is xored into `low`. All of it fits 32-bit lanes.
class Feistel {
 public:
  /// The domain is the least of that form that holds `size` ≤ 2^48 numbers: it has at most about √size more.
  Feistel(Index size, const Stream& stream)
      : low_bits_(low_bits_for(size)),
        high_count_(static_cast<std::int32_t>((size + (Index{1} << low_bits_) - 1) >> low_bits_)),
        rounds_(low_bits_ < 9 ? 7 : 3) {  // Halves of a few bits mix slowly.
    for (int round = 0; round < rounds_; ++round) keys_[round] = static_cast<std::uint32_t>(stream.bits(round));
  }

  static int low_bits_for(Index size) { return std::max(1, static_cast<int>(std::bit_width<std::uint64_t>(size)) / 2); }

  /// Maps `Lanes` values, a round at a time: one value's rounds are a long chain, which only others can overlap.
  /// Each tweak selects another bijection; null is all zeros. Returns whether any image is `size` or more.
  template <bool Forward, int Lanes>
  bool apply(const Index* values, const Index* tweaks, Index size, Index* images) const {
    alignas(64) std::uint32_t low[Lanes], high[Lanes], salt[Lanes];
#pragma omp simd
    for (int k = 0; k < Lanes; ++k) {
      low[k] = static_cast<std::uint32_t>(values[k]) & ((1U << low_bits_) - 1);
      high[k] = static_cast<std::uint32_t>(static_cast<std::uint64_t>(values[k]) >> low_bits_);
      salt[k] = 0;
    }
    for (int k = 0; tweaks != nullptr && k < Lanes; ++k) salt[k] = static_cast<std::uint32_t>(tweaks[k]) * 0x9e3779b9U;

    for (int step = 0; step < rounds_; ++step) {
      const std::uint32_t key = keys_[Forward ? step : rounds_ - 1 - step];
      if (step % 2 == 0) {  // NOLINT(bugprone-branch-clone): the check does not look inside `omp simd` loops.
#pragma omp simd
        for (int k = 0; k < Lanes; ++k) high[k] = shifted<Forward>(high[k], hash(low[k], key ^ salt[k]));
      } else {
#pragma omp simd
        for (int k = 0; k < Lanes; ++k) low[k] ^= hash(high[k], key ^ salt[k]) >> (32 - low_bits_);
      }
    }

    Index signs = 0;
    for (int k = 0; k < Lanes; ++k) {
      const auto image = static_cast<Index>(static_cast<std::uint64_t>(high[k]) << low_bits_ | low[k]);
      images[k] = image;
      signs |= size - 1 - image;
    }
    return signs < 0;
  }

 private:
  static std::uint32_t hash(std::uint32_t half, std::uint32_t key) {
    const std::uint32_t z = (half + key) * 0x7feb352dU;
    return (z ^ z >> 15) * 0x846ca68bU;
  }

  template <bool Forward>
  std::uint32_t shifted(std::uint32_t high, std::uint32_t bits) const {
    // 24 bits, scaled to [0, high_count). The product never rounds up to the count.
    const auto fraction = static_cast<float>(static_cast<std::int32_t>(bits >> 8));
    const auto shift = static_cast<std::int32_t>(fraction * (static_cast<float>(high_count_) * 0x1p-24F));
    const std::uint32_t moved = Forward ? high + shift : high - shift;
    const std::uint32_t wrapped = Forward ? moved - high_count_ : moved + high_count_;
    return wrapped < moved ? wrapped : moved;
  }

  int low_bits_;
  std::int32_t high_count_;
  int rounds_;  ///< Odd, so that both ways begin with the same kind.
  std::array<std::uint32_t, 7> keys_{};
};

}  // namespace qpforge::detail::random
