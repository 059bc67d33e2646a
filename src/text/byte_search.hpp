#pragma once

#include <bit>
#include <cstdint>
#include <cstring>

namespace qpforge::detail::text {

/// Finds the first byte that passes a test, eight bytes at a time. Only bytes below `limit` may pass the test.
template <int limit, class Test>
[[gnu::always_inline]] inline const char* find_byte_below(const char* at, const char* end, Test test) {
  constexpr std::uint64_t each_byte = 0x0101'0101'0101'0101;
  while (std::endian::native == std::endian::little && end - at >= 8) {
    std::uint64_t word = 0;
    std::memcpy(&word, at, sizeof word);
    const std::uint64_t below = (word - limit * each_byte) & ~word & 0x80 * each_byte;
    if (below == 0) {
      at += 8;
      continue;
    }
    at += std::countr_zero(below) / 8;
    if (test(*at)) return at;
    ++at;
  }
  while (at != end && !test(*at)) ++at;
  return at;
}

}  // namespace qpforge::detail::text
