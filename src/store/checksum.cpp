#include "store/checksum.hpp"

#include <bit>
#include <type_traits>

#include "support/simd.hpp"

namespace qpforge {
namespace {

template <class Entry>
std::uint64_t sum_of_hashes(std::span<const Entry> part, Index first) {
  using Wide = std::conditional_t<std::is_integral_v<Entry>, std::int64_t, double>;
  constexpr std::uint64_t step = 0x9e3779b97f4a7c15;
  std::uint64_t total = 0;
  vectorised([part, first, &total] {
    std::uint64_t sum = 0;
    std::uint64_t position = static_cast<std::uint64_t>(first) * step;
    for (const Wide entry : part) {
      position += step;
      std::uint64_t hash = std::bit_cast<std::uint64_t>(entry) + position;
      hash = (hash ^ hash >> 32) * 0xd6e8feb86659fd93;
      sum += hash ^ hash >> 32;
    }
    total = sum;
  });
  return total;
}

}  // namespace

std::uint64_t checksum(std::span<const double> part, Index first) { return sum_of_hashes(part, first); }
std::uint64_t checksum(std::span<const std::int64_t> part, Index first) { return sum_of_hashes(part, first); }
std::uint64_t checksum(std::span<const std::int32_t> part, Index first) { return sum_of_hashes(part, first); }

}  // namespace qpforge
