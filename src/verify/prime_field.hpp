#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <utility>
#include <vector>

namespace qpforge::detail::verify {

using Residue = std::uint32_t;

/// Arithmetic modulo a prime below 2^31.
class PrimeField {
 public:
  explicit PrimeField(Residue prime) : prime_(prime) {
    Residue power = 1;
    for (Residue& entry : powers_of_two_) entry = std::exchange(power, times(power, 2));
  }

  Residue prime() const { return prime_; }
  Residue times(std::uint64_t a, std::uint64_t b) const { return static_cast<Residue>(a * b % prime_); }

  Residue inverse(Residue base) const {
    Residue result = 1;
    for (Residue exponent = prime_ - 2; exponent > 0; exponent /= 2, base = times(base, base)) {
      if (exponent % 2 == 1) result = times(result, base);
    }
    return result;
  }

  /// The residue of value · 2^1074, which is a whole number.
  Residue residue_of(double value) const {
    const auto bits = std::bit_cast<std::uint64_t>(value);
    const std::uint64_t exponent = bits >> 52 & 0x7ff;
    const std::uint64_t normal = exponent != 0 ? 1 : 0;
    const std::uint64_t mantissa = (bits & ((1ULL << 52) - 1)) | normal << 52;
    const Residue size = times(mantissa % prime_, powers_of_two_[exponent - normal]);
    return value < 0 ? (prime_ - size) % prime_ : size;
  }

 private:
  Residue prime_;
  std::array<Residue, 2047> powers_of_two_{};
};

/// Shoup's multiplication by a fixed factor: with factor * 2^32 / prime at hand, a product is reduced without dividing.
class ModularMultiplier {
 public:
  ModularMultiplier(Residue factor, const PrimeField& field)
      : factor_(factor), prime_(field.prime()), scaled_(static_cast<Residue>((std::uint64_t{factor} << 32) / prime_)) {}

  /// Returns sum + factor · value, modulo the prime.
  Residue added_to(Residue sum, Residue value) const {
    const auto quotient = static_cast<Residue>(std::uint64_t{scaled_} * value >> 32);
    return reduced(sum + reduced(factor_ * value - quotient * prime_));
  }

 private:
  Residue reduced(Residue below_twice) const { return std::min<Residue>(+below_twice, below_twice - prime_); }

  Residue factor_;
  Residue prime_;
  Residue scaled_;
};

struct ResidueEntry {
  std::int32_t column;
  Residue value;
};

/// A sparse row modulo a prime: its nonzeros, by ascending column.
using ResidueRow = std::vector<ResidueEntry>;

}  // namespace qpforge::detail::verify
