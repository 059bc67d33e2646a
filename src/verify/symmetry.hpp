#pragma once

#include <bit>
#include <cstdint>
#include <string>

#include "verify/scan.hpp"

namespace qpforge::detail::verify {

/// A bijection in which every bit of the result depends on every bit of the argument.
constexpr std::uint64_t scramble(std::uint64_t word) {
  word = (word ^ word >> 32) * 0xd6e8feb86659fd93;
  word = (word ^ word >> 32) * 0xd6e8feb86659fd93;
  return word ^ word >> 32;
}

/// A hash of an entry of Q. If Q[i,j] = Q[j,i], their hashes are opposite modulo 2^64. So the sum over a symmetric
/// matrix is 0, and no rank needs another's entries. A stored zero counts as one that is not stored.
constexpr std::uint64_t antisymmetric_hash(Index i, Index j, double value) {
  // Masks replace conditions here, because GCC turns conditions into branches, and then does not vectorise.
  const std::uint64_t below = j < i ? ~0ULL : 0;
  const std::uint64_t distance = (static_cast<std::uint64_t>(j - i) ^ below) - below;
  const auto place = static_cast<std::uint64_t>(i + j) * 0x9e3779b97f4a7c15 + distance * 0xbf58476d1ce4e5b9;
  const std::uint64_t counted = (value != 0 ? ~0ULL : 0) & (distance != 0 ? ~0ULL : 0);
  return ((scramble(place + std::bit_cast<std::uint64_t>(value)) & counted) ^ below) - below;
}

/// Collective. Describes the first pair of entries that differ, in a Q whose hashes do not cancel. That costs a few
/// more walks.
std::string locate_asymmetry(Scan& scan);

}  // namespace qpforge::detail::verify
