#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include "random/stream.hpp"

namespace qpforge::detail::random {

/// A Feistel network: a keyed bijection of the numbers high · 2^low_bits + low, where high < high_count. Two kinds of
/// round alternate: one adds a hash of `low` to `high` modulo high_count, and the other xors a hash of `high` into
/// `low`. All the arithmetic fits 32-bit SIMD lanes.
class Feistel {
 public:
  /// The domain is the smallest of that form that holds `size` ≤ 2^48 numbers. It exceeds `size` by about √size at
  /// most.
  Feistel(Index size, const Stream& stream)
      : low_bits_(low_bits_for(size)),
        high_count_(static_cast<std::int32_t>((size + (Index{1} << low_bits_) - 1) >> low_bits_)),
        rounds_(low_bits_ < 9 ? 7 : 3) {  // Halves of only a few bits mix slowly, and need more rounds.
    for (int round = 0; round < rounds_; ++round) keys_[round] = static_cast<std::uint32_t>(stream.bits(round));
  }

  static int low_bits_for(Index size) { return std::max(1, static_cast<int>(std::bit_width<std::uint64_t>(size)) / 2); }

  /// The image of one value under the bijection, or under its inverse. Each `tweak` selects a different bijection.
  template <bool Forward>
  Index image(Index value, Index tweak) const {
    auto low = static_cast<std::uint32_t>(value) & ((1U << low_bits_) - 1);
    auto high = static_cast<std::uint32_t>(value >> low_bits_);
    run_rounds<Forward>(&low, &high, 1, [tweak](Index) { return salt_of(tweak); });
    return Index{high} << low_bits_ | low;
  }

  static constexpr Index most_at_once = 256;

  /// Computes image() of up to `most_at_once` values. If `tweaks` is null, every tweak is 0. Returns whether any image
  /// is `size` or more.
  template <bool Forward>
  bool apply(const Index* values, const Index* tweaks, Index count, Index size, Index* images) const {
    // Word k holds value k in one half and value `second + k` in the other. Packing the values in their own order would
    // need SIMD shuffles.
    const Index words = (count + 1) / 2;
    const Index second = count - words;
    const std::uint64_t bits = low_bits_;
    const std::uint64_t mask = (1ULL << bits) - 1;
    alignas(64) std::uint64_t low[most_at_once / 2], high[most_at_once / 2], tweak[most_at_once / 2];
#pragma omp simd
    for (Index k = 0; k < words; ++k) {
      const std::uint64_t one = values[k];
      const std::uint64_t other = values[second + k];
      low[k] = (one & mask) | (other & mask) << 32;
      high[k] = one >> bits | other >> bits << 32;
    }
    const auto halves = [](std::uint64_t* whole) { return reinterpret_cast<Half*>(whole); };
    if (tweaks == nullptr) {
      run_rounds<Forward>(halves(low), halves(high), 2 * words, [](Index) { return 0U; });
    } else {
      for (Index k = 0; k < words; ++k)
        tweak[k] = (tweaks[k] & half_mask) | static_cast<std::uint64_t>(tweaks[second + k]) << 32;
      Half* salt = halves(tweak);
      for (Index k = 0; k < 2 * words; ++k) salt[k] = salt_of(salt[k]);
      run_rounds<Forward>(halves(low), halves(high), 2 * words, [salt](Index k) { return salt[k]; });
    }
    Index signs = 0;
#pragma omp simd reduction(| : signs)
    for (Index k = 0; k < words; ++k) {
      const auto one = static_cast<Index>((high[k] & half_mask) << bits | (low[k] & half_mask));
      const auto other = static_cast<Index>(high[k] >> 32 << bits | low[k] >> 32);
      images[k] = one;
      images[second + k] = other;
      signs |= (size - 1 - one) | (size - 1 - other);
    }
    return signs < 0;
  }

 private:
  using Half [[gnu::may_alias]] = std::uint32_t;
  static constexpr std::uint64_t half_mask = 0xffffffff;

  /// Applies each round to all values before the next round. One value's rounds depend on each other, so the processor
  /// can overlap them only with those of other values.
  template <bool Forward, class Salt>
  void run_rounds(Half* low, Half* high, Index count, Salt salt) const {
    const Feistel local = *this;  // The compiler knows that no store changes a local copy.
    for (int step = 0; step < local.rounds_; ++step) {
      const std::uint32_t key = keys_[Forward ? step : local.rounds_ - 1 - step];
      if (step % 2 == 0) {  // NOLINT(bugprone-branch-clone): the check does not look inside `omp simd` loops.
#pragma omp simd
        for (Index k = 0; k < count; ++k) high[k] = local.shift_high<Forward>(high[k], hash(low[k], key ^ salt(k)));
      } else {
#pragma omp simd
        for (Index k = 0; k < count; ++k) low[k] ^= hash(high[k], key ^ salt(k)) >> (32 - local.low_bits_);
      }
    }
  }

  static std::uint32_t salt_of(Index tweak) { return static_cast<std::uint32_t>(tweak) * 0x9e3779b9U; }

  static std::uint32_t hash(std::uint32_t half, std::uint32_t key) {
    const std::uint32_t z = (half + key) * 0x7feb352dU;
    return (z ^ z >> 15) * 0x846ca68bU;
  }

  /// Adds a shift that the hash `bits` chooses to `high`, modulo high_count. The inverse subtracts it.
  template <bool Forward>
  std::uint32_t shift_high(std::uint32_t high, std::uint32_t bits) const {
    // The top 24 bits are scaled to [0, high_count). The product never rounds up to high_count.
    const auto fraction = static_cast<float>(static_cast<std::int32_t>(bits >> 8));
    const auto shift = static_cast<std::int32_t>(fraction * (static_cast<float>(high_count_) * 0x1p-24F));
    const std::uint32_t moved = Forward ? high + shift : high - shift;
    const std::uint32_t wrapped = Forward ? moved - high_count_ : moved + high_count_;
    return wrapped < moved ? wrapped : moved;
  }

  int low_bits_;
  std::int32_t high_count_;
  int rounds_;  ///< An odd number, so that the bijection and its inverse begin with the same kind of round.
  std::array<std::uint32_t, 7> keys_{};
};

}  // namespace qpforge::detail::random
