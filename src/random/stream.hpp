#pragma once

#include <cstdint>
#include <span>

#include "qpforge/index.hpp"
#include "random/elementary.hpp"
#include "support/buffer.hpp"

namespace qpforge::detail::random {

/// What a stream of random numbers is used for. The enumerators' values are part of each stream's key, and so decide
/// the bytes of every file: add new ones at the end.
enum class Purpose {
  pairs,
  part_sweep,
  angles,
  eigenvalues,
  eigenvalue_order,
  factor,
  zero_rows,
  optimum,
  roles,
  multipliers,
  pattern,
  coefficients,
  pivots,
  dense_rows,
  row_order,
  column_order,
  bound_roles,
  bound_multipliers,
  bound_sides,
  row_scales,
  column_scales,
  structure,
  weak_activity,
  drift,
  twin
};

using Words = support::Buffer<std::uint64_t>;

/// Turns 64 random bits into a uniform number in [0, 1).
constexpr double as_uniform(std::uint64_t word) { return portable::to_double(word >> 12) * 0x1p-52; }

/// Turns 64 random bits into a multiple of 2^-digits, with a random sign and a magnitude in [1/2, 3/2).
constexpr double as_signed_real(std::uint64_t word, int digits) {
  const double magnitude = 0.5 + portable::to_double(word >> (64 - digits)) * portable::power_of_two(-digits);
  return std::bit_cast<double>(std::bit_cast<std::uint64_t>(magnitude) | word << 63);
}

/// Turns 64 random bits into an integer from 0 to limit - 1, like Stream::below() but in a form that vectorises.
constexpr Index as_below(std::uint64_t word, std::uint32_t limit) {
  return static_cast<Index>(((word >> 32) * limit + ((word & 0xffffffff) * limit >> 32)) >> 32);
}

/// A counter-based generator: its numbers can be read at any index, in any order. Philox turns (seed, purpose, part)
/// into a key. The index is then hashed by a keyed form of the SplitMix64 finaliser, which is several times cheaper
/// than Philox.
class Stream {
 public:
  Stream(std::uint64_t seed, Purpose purpose, std::uint64_t part = 0);

  std::uint64_t bits(std::uint64_t index) const { return finish(mix(start(index))); }

  /// Replaces each index in `words` by bits(index). Each stage of the hash runs over all words before the next, so that
  /// their slow multiplications overlap.
  template <std::size_t Count>
  void turn_into_bits(std::uint64_t (&words)[Count]) const {
    for (std::uint64_t& word : words) word = start(word);
    for (std::uint64_t& word : words) word = mix(word);
    for (std::uint64_t& word : words) word = finish(word);
  }

  /// Returns bits(stride · id + offset) for each id, in half the time that a plain loop takes.
  Words bits(std::span<const Index> ids, std::uint64_t stride, std::uint64_t offset = 0) const;

  double uniform(std::uint64_t index) const { return as_uniform(bits(index)); }
  double signed_real(std::uint64_t index, int digits) const { return as_signed_real(bits(index), digits); }
  /// A uniform integer from 0 to limit - 1.
  Index below(std::uint64_t index, Index limit) const {
    return static_cast<Index>(__extension__ static_cast<unsigned __int128>(bits(index)) * limit >> 64);
  }

 private:
  std::uint64_t start(std::uint64_t index) const { return index * 0x9e3779b97f4a7c15ULL + offset_; }
  std::uint64_t mix(std::uint64_t z) const { return (z ^ z >> 30) * 0xbf58476d1ce4e5b9ULL ^ mask_; }
  static std::uint64_t finish(std::uint64_t z) {
    z = (z ^ z >> 27) * 0x94d049bb133111ebULL;
    return z ^ z >> 31;
  }

  std::uint64_t offset_;
  std::uint64_t mask_;
};

}  // namespace qpforge::detail::random
