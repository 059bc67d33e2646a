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

/// Q[i,j] and Q[j,i] give opposite numbers modulo 2^64 if they are equal, so the sum over a symmetric matrix is 0, and
/// no rank needs another's entries. A stored zero counts as one that is not stored.
constexpr std::uint64_t mirror_hash(Index i, Index j, double value) {
  const auto place = static_cast<std::uint64_t>(i + j) * 0x9e3779b97f4a7c15 +
                     static_cast<std::uint64_t>(i < j ? j - i : i - j) * 0xbf58476d1ce4e5b9;
  const std::uint64_t hash = scramble(place + std::bit_cast<std::uint64_t>(value));
  const std::uint64_t counted = value != 0 ? hash : 0;
  return (i < j ? counted : 0) - (j < i ? counted : 0);
}

/// Collective. For a Q whose hashes do not cancel, names the first pair that differs, at the cost of a few more walks.
std::string locate_asymmetry(Scan& scan);

}  // namespace qpforge::detail::verify
