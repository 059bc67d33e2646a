#pragma once

#include "random/elementary.hpp"

namespace qpforge::detail::random {

/// A bound on the magnitude of every number that normal_pair() returns: √(2 ln 2^32).
inline constexpr double largest_normal = 6.67;

struct NormalPair {
  float one;
  float other;
};

/// Two independent standard normal numbers from 64 random bits, by the Box-Muller method. Single precision suffices,
/// since the numbers are normally rounded to a coarser grid, and it fills twice as many SIMD lanes.
inline NormalPair normal_pair(std::uint64_t bits) {
  using portable::series;
  const auto for_radius = static_cast<std::uint32_t>(bits >> 32);
  const auto for_angle = static_cast<std::uint32_t>(bits);

  const float uniform = (static_cast<float>(static_cast<std::int32_t>(for_radius >> 1)) + 0.5F) * 0x1p-31F;
  constexpr auto root_half = std::bit_cast<std::int32_t>(std::numbers::sqrt2_v<float> / 2);
  const std::int32_t shifted = std::bit_cast<std::int32_t>(uniform) - root_half;
  const auto mantissa = std::bit_cast<float>((shifted & 0x7fffff) + root_half);
  const float t = (mantissa - 1) / (mantissa + 1);
  const float log =
      static_cast<float>(shifted >> 23) * std::numbers::ln2_v<float> + 2 * t * series<4, portable::atanh_term>(t * t);
  const float radius = std::sqrt(-2 * log) * ((for_angle & 1) != 0 ? -1.0F : 1.0F);

  // The angle lies within π/4 of 0. The radius's sign and the swap below reach the other three quarters of the circle.
  const float angle = static_cast<float>(static_cast<std::int32_t>(for_angle)) * (0x1p-33F * std::numbers::pi_v<float>);
  const float cos = radius * series<5, portable::cosh_term>(-angle * angle);
  const float sin = radius * angle * series<4, portable::sinh_term>(-angle * angle);
  const bool swapped = (for_angle & 2) != 0;
  return {swapped ? sin : cos, swapped ? cos : sin};
}

}  // namespace qpforge::detail::random
