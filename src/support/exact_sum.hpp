#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <span>

namespace qpforge::detail::support {

/// Sums finite doubles with no rounding, so that the result depends neither on their order nor on which rank added
/// which.
class ExactSum {
 public:
  /// The sum as a fixed-point number in base 2^32. Digit 0 is the lowest, and is worth 2^-1074. The digits of up to
  /// 2^30 sums may be added elementwise without overflow.
  using Digits = std::array<std::int64_t, 68>;

  ExactSum() = default;
  explicit ExactSum(const Digits& digits) : digits_(digits) { carry(digits_); }

  void add(double term) {
    const auto bits = std::bit_cast<std::uint64_t>(term);
    const auto exponent = static_cast<unsigned>(bits >> 52) & 0x7ffU;
    const std::uint64_t normal = exponent != 0;
    const std::uint64_t mantissa = (bits & ((1ULL << 52) - 1)) | normal << 52;
    const auto position = static_cast<unsigned>(exponent - normal);
    const std::int64_t sign = static_cast<std::int64_t>(bits) >> 63 | 1;
    const unsigned shift = position % 32;
    digits_[position / 32] += sign * static_cast<std::int64_t>(mantissa << shift & 0xffffffffU);
    digits_[position / 32 + 1] += sign * static_cast<std::int64_t>(mantissa >> (32 - shift));
    // A term adds under 2^52 to a digit.
    if (++terms_since_carry_ == 1024) {
      carry(digits_);
      terms_since_carry_ = 0;
    }
  }

  /// Adds many terms, several times faster than add() would. It overwrites the terms.
  void add_all(std::span<double> terms);
  void add(const ExactSum& other);
  Digits digits() const;
  /// The double nearest to the sum.
  double value() const;

 private:
  static void carry(Digits& digits);

  Digits digits_{};
  int terms_since_carry_ = 0;
};

}  // namespace qpforge::detail::support
