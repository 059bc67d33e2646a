#pragma once

#include <bit>
#include <cmath>
#include <cstdint>
#include <numbers>

// Elementary functions built from + - * / alone, accurate to a few units in the last place. The C library's versions
// differ between machines, so no stored number may come from them. Ours have no branches, so loops over them vectorise.
namespace qpforge::detail::random::portable {

inline constexpr double two_to_52 = 0x1p52;

/// Converts an integer below 2^52 to a double. Unlike a cast, this vectorises without AVX-512.
constexpr double to_double(std::uint64_t whole) {
  return std::bit_cast<double>(whole | std::bit_cast<std::uint64_t>(two_to_52)) - two_to_52;
}

/// The integer nearest to a value with |value| < 2^51.
constexpr std::int64_t nearest(double value) {
  constexpr double shift = 1.5 * two_to_52;
  return std::bit_cast<std::int64_t>(value + shift) - std::bit_cast<std::int64_t>(shift);
}

/// 2^exponent, for an exponent from -1022 to 1023.
constexpr double power_of_two(std::int64_t exponent) { return std::bit_cast<double>((exponent + 1023) << 52); }

/// The sum of Coefficient(k) x^k over k < Terms, by Horner's rule.
template <int Terms, double (*Coefficient)(int), int K = 0, class Real>
constexpr Real series(Real x) {
  constexpr auto coefficient = static_cast<Real>(Coefficient(K));
  if constexpr (K + 1 == Terms) {
    return coefficient;
  } else {
    return coefficient + x * series<Terms, Coefficient, K + 1>(x);
  }
}

/// 1/k!. This and the next three functions give the coefficients of Taylor series.
constexpr double exp_term(int k) {
  double factorial = 1;
  for (int factor = 2; factor <= k; ++factor) factorial *= factor;
  return 1 / factorial;
}
constexpr double cosh_term(int k) { return exp_term(2 * k); }
constexpr double sinh_term(int k) { return exp_term(2 * k + 1); }
constexpr double atanh_term(int k) { return 1.0 / (2 * k + 1); }

/// The natural logarithm of a positive number that is not subnormal.
constexpr double log(double x) {
  constexpr auto root_half = std::bit_cast<std::uint64_t>(std::numbers::sqrt2 / 2);
  const std::uint64_t shifted = std::bit_cast<std::uint64_t>(x) + (std::bit_cast<std::uint64_t>(1.0) - root_half);
  const double mantissa = std::bit_cast<double>((shifted & ((1ULL << 52) - 1)) + root_half);
  const double t = (mantissa - 1) / (mantissa + 1);
  return (to_double(shifted >> 52) - 1023) * std::numbers::ln2 + 2 * t * series<11, atanh_term>(t * t);
}

/// e^x, for |x| < 700.
inline double exp(double x) {
  constexpr double ln2_head = 0x1.62e42fee00000p-1;  // The leading bits of ln 2, so few that k times them is exact.
  constexpr double ln2_tail = 0x1.a39ef35793c76p-33;
  const double k = std::rint(x * std::numbers::log2e);
  return series<14, exp_term>(x - k * ln2_head - k * ln2_tail) * power_of_two(nearest(k));
}

struct Direction {
  double cos;
  double sin;
};

/// The cosine and sine of the angle 2π · turns.
inline Direction direction(double turns) {
  const double quarters = std::rint(4 * turns);
  const double angle = (4 * turns - quarters) * (std::numbers::pi / 2);
  const double cos = series<9, cosh_term>(-angle * angle);
  const double sin = angle * series<9, sinh_term>(-angle * angle);
  const std::int64_t quadrant = nearest(quarters);
  const double sign = (quadrant & 2) != 0 ? -1.0 : 1.0;
  const bool swapped = (quadrant & 1) != 0;
  return {sign * (swapped ? -sin : cos), sign * (swapped ? cos : sin)};
}

}  // namespace qpforge::detail::random::portable
