#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <span>

#include "support/batch.hpp"

namespace qpforge::detail::families {

/// A vector that is not stored: a function that computes its entries at the given indices.
using ImplicitVector = std::function<support::Numbers(support::Ids)>;

/// A bound on some numbers, from which one can tell whether arithmetic on them is exact: none exceeds `largest` in
/// magnitude, and all are multiples of `quantum`, a power of two. The operators + and * give such a bound for sums and
/// products, and either() one that covers both of its arguments.
struct Magnitude {
  double largest = 0;
  double quantum = std::numeric_limits<double>::infinity();

  static Magnitude of(std::span<const double> values);
  static Magnitude of(double value) { return of(std::span(&value, 1)); }
  /// The bound on a sum of `count` such numbers.
  Magnitude times(double count) const { return {largest * count, quantum}; }
  /// Whether every such number is a double, with a bit to spare.
  bool fits_double() const { return largest == 0 || (quantum >= 0x1p-600 && largest <= 0x1p52 * quantum); }

  friend Magnitude operator+(Magnitude a, Magnitude b) {
    return {a.largest + b.largest, std::min(a.quantum, b.quantum)};
  }
  friend Magnitude operator*(Magnitude a, Magnitude b) { return {a.largest * b.largest, a.quantum * b.quantum}; }
  friend Magnitude either(Magnitude a, Magnitude b) {
    return {std::max(a.largest, b.largest), std::min(a.quantum, b.quantum)};
  }
};

inline constexpr Magnitude zero_or_one{1, 1};

/// The nearest power of two at or below a positive value, and the nearest at or above it.
double power_of_two_at_most(double value);
double power_of_two_at_least(double value);
/// The number of factors of two that span so many decades, rounded up.
inline Index octaves_in(double decades) { return static_cast<Index>(std::ceil(decades * 3.321928094887362)); }

/// Rounds each value to the nearest multiple of `grid`, a power of two, and replaces -0 by 0.
void round_to_grid(std::span<double> values, double grid);

/// The multiple of `grid` that is nearest to `value`.
inline double on_grid(double value, double grid) { return std::rint(value / grid) * grid; }

/// A view of `entries`, which must outlive it.
ImplicitVector implicit_vector_of(std::span<const double> entries);

}  // namespace qpforge::detail::families
