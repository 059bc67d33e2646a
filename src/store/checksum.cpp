#include "store/checksum.hpp"

#include <bit>
#include <concepts>
#include <cstring>

#include "support/simd.hpp"

namespace qpforge::detail::store {
namespace {

/// The checksum of entry(0), ..., entry(count - 1), which are doubles or int64 and start at position `first`.
template <class Entry>
std::uint64_t sum_of_hashes(Index count, Index first, Entry entry) {
  constexpr std::uint64_t step = 0x9e3779b97f4a7c15;
  std::uint64_t total = 0;
  support::run_vectorised([count, first, entry, &total] {
    std::uint64_t sum = 0;
    std::uint64_t position = static_cast<std::uint64_t>(first) * step;
    for (Index k = 0; k < count; ++k) {
      position += step;
      std::uint64_t hash = std::bit_cast<std::uint64_t>(entry(k)) + position;
      hash = (hash ^ hash >> 32) * 0xd6e8feb86659fd93;
      sum += hash ^ hash >> 32;
    }
    total = sum;
  });
  return total;
}

template <class Wide, class Entry>
std::uint64_t checksum_as(std::span<const Entry> part, Index first) {
  return sum_of_hashes(std::ssize(part), first, [from = part.data()](Index k) -> Wide { return from[k]; });
}

}  // namespace

std::uint64_t checksum(std::span<const double> part, Index first) { return checksum_as<double>(part, first); }
std::uint64_t checksum(std::span<const std::int64_t> part, Index first) { return checksum_as<Index>(part, first); }
std::uint64_t checksum(std::span<const std::int32_t> part, Index first) { return checksum_as<Index>(part, first); }

template <class Stored, class Entry>
std::uint64_t store_with_checksum(std::span<const Entry> part, Index shift, Index first, std::byte* stored) {
  return sum_of_hashes(std::ssize(part), first, [=, from = part.data()](Index k) {
    Entry entry = from[k];
    if constexpr (std::integral<Entry>) entry += shift;
    const auto narrowed = static_cast<Stored>(entry);
    std::memcpy(stored + k * sizeof(Stored), &narrowed, sizeof(Stored));
    return entry;
  });
}

template std::uint64_t store_with_checksum<double>(std::span<const double>, Index, Index, std::byte*);
template std::uint64_t store_with_checksum<std::int32_t>(std::span<const Index>, Index, Index, std::byte*);
template std::uint64_t store_with_checksum<std::int64_t>(std::span<const Index>, Index, Index, std::byte*);

}  // namespace qpforge::detail::store
