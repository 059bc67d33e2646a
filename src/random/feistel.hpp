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

  /// Each tweak selects another bijection.
  template <bool Forward>
  Index image(Index value, Index tweak) const {
    auto low = static_cast<std::uint32_t>(value) & ((1U << low_bits_) - 1);
    auto high = static_cast<std::uint32_t>(value >> low_bits_);
    run_rounds<Forward>(&low, &high, 1, [tweak](Index) { return salt_of(tweak); });
    return Index{high} << low_bits_ | low;
  }

  static constexpr Index most_at_once = 256;

  /// image() of each value; null tweaks are all 0. Returns whether any image is `size` or more.
  template <bool Forward>
  bool apply(const Index* values, const Index* tweaks, Index count, Index size, Index* images) const {
    // Word k has value k in one half and value `second + k` in the other. Narrowing them in order would take shuffles.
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

  /// A round at a time for all values: one value's rounds are a long chain, which only others can overlap.
  template <bool Forward, class Salt>
  void run_rounds(Half* low, Half* high, Index count, Salt salt) const {
    const Feistel local = *this;  // No store can change it.
    for (int step = 0; step < local.rounds_; ++step) {
      const std::uint32_t key = keys_[Forward ? step : local.rounds_ - 1 - step];
      if (step % 2 == 0) {  // NOLINT(bugprone-branch-clone): the check does not look inside `omp simd` loops.
#pragma omp simd
        for (Index k = 0; k < count; ++k) high[k] = local.shifted<Forward>(high[k], hash(low[k], key ^ salt(k)));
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
