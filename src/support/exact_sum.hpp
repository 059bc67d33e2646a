#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <span>

namespace qpforge::detail::support {

/// The sum of finite doubles with no rounding, so that it does not depend on their order or on who added which.
class ExactSum {
 public:
  /// Base 2^32, lowest first, with digit 0 worth 2^-1074. Digits of up to 2^30 sums may be added one by one.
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

  /// Several times faster than one by one. It overwrites the terms.
  void add_all(std::span<double> terms);
  void add(const ExactSum& other);
  Digits digits() const;
  /// The nearest double.
  double value() const;

 private:
  static void carry(Digits& digits);

  Digits digits_{};
  int terms_since_carry_ = 0;
};

}  // namespace qpforge::detail::support
