#pragma once

#include <fmt/format.h>

#include <array>
#include <bit>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <cstring>

// These functions write numbers as std::to_chars does, in a third of its time. Each returns the end of the text, and
// may overwrite up to `number_room` bytes from its start.
namespace qpforge::detail::formats {

inline constexpr std::size_t number_room = 48;

/// The four digits of each number below 10,000, one in each byte and the first in the lowest.
inline constexpr auto four_digits = [] {
  std::array<std::uint32_t, 10'000> table{};
  for (std::uint32_t k = 0; k < table.size(); ++k)
    table[k] = k / 1000 | k / 100 % 10 << 8 | k / 10 % 10 << 16 | k % 10 << 24;
  return table;
}();

/// Writes a number below 10^8, with leading zeros up to eight digits if `padded`.
[[gnu::always_inline]] inline char* write_eight_digits(char* out, std::uint32_t number, bool padded) {
  std::uint64_t digits = four_digits[number / 10'000] | std::uint64_t{four_digits[number % 10'000]} << 32;
  const int zeros = std::countr_zero(digits | std::uint64_t{1} << 56 | std::uint64_t{padded}) / 8;
  digits = digits >> 8 * zeros | 0x3030'3030'3030'3030;
  if constexpr (std::endian::native == std::endian::big) digits = __builtin_bswap64(digits);
  std::memcpy(out, &digits, sizeof digits);
  return out + 8 - zeros;
}

[[gnu::always_inline]] inline char* write_whole_number(char* out, std::uint64_t number) {
  constexpr std::uint64_t group = 100'000'000;
  if (number < group) return write_eight_digits(out, number, false);
  const std::uint64_t upper = number / group;
  // Half of all doubles need a seventeenth digit, so a branch on the first of three groups would be mispredicted.
  const bool has_three = upper >= group;
  char* const after_first = write_eight_digits(out, upper / group, false);
  out = write_eight_digits(out + (after_first - out) * has_three, upper % group, has_three);
  return write_eight_digits(out, number % group, true);
}

inline constexpr auto powers_of_ten = [] {
  std::array<std::uint64_t, 20> powers{1};
  for (std::size_t k = 1; k < powers.size(); ++k) powers[k] = 10 * powers[k - 1];
  return powers;
}();

/// Writes `whole`, a point, and `fraction` as `places` digits, which are 18 at most.
[[gnu::always_inline]] inline char* write_with_point(char* out, std::uint64_t whole, std::uint64_t fraction,
                                                     int places) {
  out = write_whole_number(out, whole);
  // A leading 1 keeps the fraction's leading zeros, and then makes way for the point.
  char* const end = write_whole_number(out, powers_of_ten[places] + fraction);
  *out = '.';
  return end;
}

/// Writes the fewest digits that read back as the same double.
inline char* write_shortest(char* out, double value) {
  const double size = std::abs(value);
  char* const digits = out + (std::signbit(value) ? 1 : 0);
  *out = '-';
  // Beyond these limits the form with an exponent may be shorter.
  if (!(size < 1e5) || (size < 1e-3 && size != 0)) return std::to_chars(out, out + number_room, value).ptr;
  const auto whole = static_cast<std::uint32_t>(size);
  if (whole == size) return write_eight_digits(digits, whole, false);
  // Exact instances are mostly made of multiples of 2^-10. Such a number has at most 15 digits here, so no shorter
  // decimal reads back as it.
  constexpr int fraction_bits = 10;
  const double fraction = (size - whole) * (1 << fraction_bits);
  if (const auto units = static_cast<std::uint32_t>(fraction); units == fraction) {
    const int places = fraction_bits - std::countr_zero(units);
    return write_with_point(digits, whole, units * powers_of_ten[places] >> fraction_bits, places);
  }
#if FMT_VERSION >= 80000 && FMT_VERSION < 130000  // fmt does not promise to keep its Dragonbox under this name.
  const auto decimal = fmt::detail::dragonbox::to_decimal(size);
  if (const int places = -decimal.exponent; places <= 18)
    return write_with_point(digits, whole, decimal.significand - whole * powers_of_ten[places], places);
#endif
  return std::to_chars(out, out + number_room, value).ptr;
}

/// Remembers the text of the numbers that it wrote last. The entries of A, the sides and the bounds mostly take few
/// values, and copying a text needs no branch that could be mispredicted.
class RecentNumbers {
 public:
  /// Writes the text that write_shortest() would. The value must not be NaN.
  [[gnu::always_inline]] char* write(char* out, double value) {
    const auto bits = std::bit_cast<std::uint64_t>(value);
    const std::size_t k = bits * 0x9E37'79B9'7F4A'7C15 >> (64 - slot_bits);
    Slot& slot = slots_[k];
    if (slot.bits == bits) {
      std::memcpy(out, slot.text.data(), slot.text.size());
      return out + slot.length;
    }
    char* const end = write_shortest(out, value);
    if (end - out <= std::ssize(slot.text)) {
      slot.bits = bits;
      slot.length = static_cast<std::uint8_t>(end - out);
      std::memcpy(slot.text.data(), out, slot.text.size());
    }
    return end;
  }

 private:
  static constexpr int slot_bits = 10;
  struct Slot {
    std::uint64_t bits = ~std::uint64_t{0};
    std::array<char, 16> text;
    std::uint8_t length;
  };

  std::array<Slot, 1 << slot_bits> slots_;
};

}  // namespace qpforge::detail::formats
