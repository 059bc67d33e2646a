#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include "random/stream.hpp"

namespace qpforge {

/// A keyed bijection of high · 2^low_bits + low, for high < high_count. Rounds alternate: a hash of `low` is added to
/// `high` modulo its count, and a hash of `high` is xored into `low`. All of it fits 32-bit lanes.
class Feistel {
 public:
  static constexpr int few_rounds = 3;
  static constexpr int many_rounds = 7;  ///< Halves of a few bits mix slowly.

  /// The domain is the least of that form that holds `size` ≤ 2^47 numbers: it has under √size more.
  Feistel(Index size, const Stream& stream) : low_bits_(low_bits_for(size)) {
    high_count_ = static_cast<std::int32_t>((size + (Index{1} << low_bits_) - 1) >> low_bits_);
    for (int round = 0; round < many_rounds; ++round) keys_[round] = static_cast<std::uint32_t>(stream.bits(round));
  }

  static int low_bits_for(Index size) { return std::max(1, static_cast<int>(std::bit_width<std::uint64_t>(size)) / 2); }
  bool needs_many_rounds() const { return low_bits_ < 9; }

  /// Each tweak selects another bijection.
  template <int Rounds, bool Forward>
  Index apply(Index value, Index tweak) const {
    auto low = static_cast<std::uint32_t>(value) & ((1U << low_bits_) - 1);
    auto high = static_cast<std::uint32_t>(static_cast<std::uint64_t>(value) >> low_bits_);
    const std::uint32_t salt = static_cast<std::uint32_t>(tweak) * 0x9e3779b9U;
#pragma GCC unroll 8
    for (int step = 0; step < Rounds; ++step) {
      const int round = Forward ? step : Rounds - 1 - step;
      if (round % 2 == 1) {
        low ^= hash(high, keys_[round] ^ salt) >> (32 - low_bits_);
        continue;
      }
      // 24 bits of the hash, scaled to [0, high_count). The product never rounds up to the count.
      const auto fraction = static_cast<float>(static_cast<std::int32_t>(hash(low, keys_[round] ^ salt) >> 8));
      const auto shift = static_cast<std::int32_t>(fraction * (static_cast<float>(high_count_) * 0x1p-24F));
      high = Forward ? high + shift : high - shift;
      const std::uint32_t wrapped = Forward ? high - high_count_ : high + high_count_;
      high = wrapped < high ? wrapped : high;
    }
    return static_cast<Index>(static_cast<std::uint64_t>(high) << low_bits_ | low);
  }

 private:
  static std::uint32_t hash(std::uint32_t half, std::uint32_t key) {
    const std::uint32_t z = (half + key) * 0x7feb352dU;
    return (z ^ z >> 15) * 0x846ca68bU;
  }

  int low_bits_;
  std::int32_t high_count_;
  std::array<std::uint32_t, many_rounds> keys_{};
};

}  // namespace qpforge
