#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <cstring>

// Numbers as std::to_chars writes them, in a third of its time. Each function returns the end of the text, and may
// overwrite up to `number_room` bytes from its start.
namespace qpforge::detail::formats {

inline constexpr std::size_t number_room = 48;

/// The eight digits of a number below 10^8, one in each byte and the first in the lowest.
inline std::uint64_t eight_digits(std::uint64_t number) {
  const std::uint64_t fours = number / 10'000 | number % 10'000 << 32;
  const std::uint64_t hundreds = fours * 10'486 >> 20 & 0x7F'0000'007F;
  const std::uint64_t twos = hundreds | (fours - 100 * hundreds) << 16;
  const std::uint64_t tens = twos * 103 >> 10 & 0x000F'000F'000F'000F;
  return tens | (twos - 10 * tens) << 8;
}

inline char* write_digit_bytes(char* out, std::uint64_t digits, int count) {
  digits |= 0x3030'3030'3030'3030;
  if constexpr (std::endian::native == std::endian::big) digits = __builtin_bswap64(digits);
  std::memcpy(out, &digits, sizeof digits);
  return out + count;
}

inline char* write_whole_number(char* out, std::uint64_t number) {
  constexpr std::uint64_t group = 100'000'000;
  const auto write_leading = [&](std::uint64_t leading) {
    const std::uint64_t digits = eight_digits(leading);
    const int zeros = std::countr_zero(digits | std::uint64_t{1} << 56) / 8;
    return write_digit_bytes(out, digits >> 8 * zeros, 8 - zeros);
  };
  if (number < group) return write_leading(number);
  const std::uint64_t upper = number / group;
  out = upper < group ? write_leading(upper)
                      : write_digit_bytes(write_leading(upper / group), eight_digits(upper % group), 8);
  return write_digit_bytes(out, eight_digits(number % group), 8);
}

/// Writes significand / 10^places with a point or with an exponent, whichever is shorter. The significand must not end
/// in 0, and `places` is from 1 to 99.
inline char* write_fraction(char* out, std::uint64_t significand, int places) {
  constexpr int longest = 17;
  // The digits go one place to the right, so that the point fits once those before it have moved back.
  char* end = write_whole_number(out + 1, significand);
  const int count = static_cast<int>(end - out) - 1;
  const int before_point = count - places;
  if (before_point > 0) {
    for (int k = 0; k < before_point; ++k) out[k] = out[k + 1];
    out[before_point] = '.';
    return end;
  }
  if (before_point >= (count == 1 ? -2 : -3)) {
    std::copy_n("0.000", 5, out);
    return write_whole_number(out + 2 - before_point, significand);
  }
  static_assert(1 + 5 + longest + 8 <= number_room);
  out[0] = out[1];
  out[1] = '.';
  end -= count == 1 ? 1 : 0;
  const int exponent = 1 - before_point;
  const std::array suffix{'e', '-', static_cast<char>('0' + exponent / 10), static_cast<char>('0' + exponent % 10)};
  return std::copy(suffix.begin(), suffix.end(), end);
}

/// Writes the fewest digits that read back as the same double.
inline char* write_shortest(char* out, double value) {
  const double size = std::abs(value);
  char* const after_sign = out + (std::signbit(value) ? 1 : 0);
  *out = '-';
  // A multiple of 2^-12 below 1000 has at most 15 digits, and no shorter decimal is as close. Exact instances are
  // mostly made of such numbers.
  constexpr int fraction_bits = 12;
  if (size < 1000) {
    const auto units = static_cast<std::int64_t>(size * (1 << fraction_bits));
    if (static_cast<double>(units) == size * (1 << fraction_bits)) {
      static constexpr std::array<std::uint64_t, fraction_bits + 1> powers_of_five{
          1, 5, 25, 125, 625, 3125, 15'625, 78'125, 390'625, 1'953'125, 9'765'625, 48'828'125, 244'140'625};
      const int zeros = std::countr_zero(static_cast<std::uint64_t>(units | 1 << fraction_bits));
      const int places = fraction_bits - zeros;
      const std::uint64_t significand = (units >> zeros) * powers_of_five[places];
      return places == 0 ? write_whole_number(after_sign, significand)
                         : write_fraction(after_sign, significand, places);
    }
  }
#if FMT_VERSION >= 80000 && FMT_VERSION < 130000  // fmt does not promise to keep its Dragonbox under this name.
  if (size > 1e-80 && size < 1e15) {
    const auto decimal = fmt::detail::dragonbox::to_decimal(size);
    if (decimal.exponent < 0 && decimal.significand % 10 != 0)
      return write_fraction(after_sign, decimal.significand, -decimal.exponent);
  }
#endif
  return std::to_chars(out, out + number_room, value).ptr;
}

}  // namespace qpforge::detail::formats
