#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "qpforge/index.hpp"

// A dataset's checksum is the sum, modulo 2^64, of a hash of each entry and its position. So the checksums of its parts
// add up to it however it is cut. The hash is a bijection of the entry: one changed entry always changes the sum.
// Integers count by value, whatever their width. `first` is the position of the part's first entry.
namespace qpforge::detail::store {

std::uint64_t checksum(std::span<const double> part, Index first);
std::uint64_t checksum(std::span<const std::int64_t> part, Index first);
std::uint64_t checksum(std::span<const std::int32_t> part, Index first);

/// Copies doubles, or indices plus `shift` as int32 or int64, to `stored`, which need not be aligned. Returns the
/// checksum of what it stored.
template <class Stored, class Entry>
std::uint64_t store_with_checksum(std::span<const Entry> part, Index shift, Index first, std::byte* stored);

}  // namespace qpforge::detail::store
