#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>

#include "qpforge/index.hpp"

// Two ways to sum products, each with a bound on its error. RoundedSum is quick, and AccurateSum decides where that
// bound is too wide. They have the same interface, so a template can take either.
namespace qpforge::detail::verify {

inline constexpr double unit_roundoff = 0x1p-53;

/// The worst that has happened in some floating-point operations, from best to worst.
enum class Rounding { none, inexact, underflow };

/// A sum as one double. The exact sum is within `error` of `value`, apart from the last digit of `value` itself.
struct Estimate {
  double value = 0;
  double size = 0;  ///< The sum of the magnitudes of the terms.
  double error = 0;
};

/// Adds `term` to `sum`, and returns the rounding error (Knuth's two-sum).
inline double add_exactly(double& sum, double term) {
  const double before = sum;
  sum += term;
  const double absorbed = sum - before;
  return (before - (sum - absorbed)) + (term - absorbed);
}

/// A plain floating-point sum in 16 bytes. Its error bound needs the size of its terms, and its depth: the most
/// roundings that any term has been through. The depth is kept in the last 16 bits of the size.
class RoundedSum {
 public:
  using Term = double;
  static Term product(double a, double b) { return a * b; }

  /// Sums term(0) to term(count - 1). A long sum is formed in pieces, which keeps its error bound small.
  template <class TermAt>
  static RoundedSum of(Index count, TermAt term) {
    constexpr Index piece = 256;
    RoundedSum sum = of_range(0, std::min(count, piece), term);
    for (Index begin = piece; begin < count; begin += piece)
      sum.add(of_range(begin, std::min(count, begin + piece), term));
    return sum;
  }

  void add(double term) {
    value_ += term;
    set(size() + std::abs(term), depth() + 1);
  }
  void add(const RoundedSum& other) {
    value_ += other.value_;
    set(size() + other.size(), std::max(depth(), other.depth()) + 1);
  }

  /// Returns the sum plus `offset`. `rounding` says whether any product or addition so far was inexact. The bound does
  /// not hold after an underflow.
  Estimate estimate(Rounding rounding, double offset = 0) const {
    const double steps = depth() < most_depth ? static_cast<std::int32_t>(depth()) : 1 / unit_roundoff;
    const double relative_error = rounding == Rounding::none ? 0 : 1.001 * unit_roundoff * steps;
    return {value_ + offset, size(), relative_error * size()};
  }

 private:
  static constexpr std::uint64_t most_depth = 0xffff;  // A sum this deep has no useful bound.

  template <class TermAt>
  static RoundedSum of_range(Index begin, Index end, TermAt term) {
    RoundedSum sum{};
    double size = 0;
    for (Index k = begin; k < end; ++k) {
      const double next = term(k);
      sum.value_ += next;
      size += std::abs(next);
    }
    sum.set(size, end - begin);
    return sum;
  }

  double size() const { return std::bit_cast<double>(size_and_depth_ & ~most_depth); }
  std::uint64_t depth() const { return size_and_depth_ & most_depth; }
  void set(double size, std::uint64_t depth) {
    size_and_depth_ = (std::bit_cast<std::uint64_t>(size) & ~most_depth) | std::min(depth, +most_depth);
  }

  double value_;
  std::uint64_t size_and_depth_;
};

/// A sum in four doubles, each of which keeps the rounding errors of the one before (the K-fold summation of Ogita,
/// Rump and Oishi). What the last double loses is added up too, which gives a bound on the error. That bound is usually
/// 0.
class AccurateSum {
 public:
  struct Term {
    double a;
    double b;
  };
  static Term product(double a, double b) { return {a, b}; }

  template <class TermAt>
  static AccurateSum of(Index count, TermAt term) {
    AccurateSum sum{};
    for (Index k = 0; k < count; ++k) sum.add(term(k));
    return sum;
  }

  void add(double term) {
    size_ += std::abs(term);
    absorb(term, 0);
  }
  void add(Term term) {
    if (term.a == 0 || term.b == 0) return;
    const double rounded = term.a * term.b;
    add(rounded);
    absorb(std::fma(term.a, term.b, -rounded), 1);
    // The rounding error of so small a product may itself underflow.
    if (std::abs(rounded) < 0x1p-968 && has_underflowed(term)) lost_ += std::numeric_limits<double>::denorm_min();
  }
  void add(const AccurateSum& other) {
    size_ += other.size_;
    lost_ += other.lost_;
    for (const double part : other.parts_) absorb(part, 0);
  }

  /// Returns the sum plus `offset`.
  Estimate estimate(Rounding = Rounding::inexact, double offset = 0) const {
    if (std::isinf(offset)) return {offset, size_, lost_};
    AccurateSum sum = *this;
    sum.absorb(offset, 0);
    std::array<double, 4>& parts = sum.parts_;
    const auto rest = [&] { return std::abs(parts[1]) + std::abs(parts[2]) + std::abs(parts[3]); };
    const auto is_rounded = [&] { return !(rest() > 2 * unit_roundoff * std::abs(parts[0])); };
    for (int sweep = 0; sweep < 8 && !is_rounded(); ++sweep) {
      for (std::size_t k = parts.size() - 1; k > 0; --k) parts[k] = add_exactly(parts[k - 1], parts[k]);
    }
    return {parts[0] + parts[1], size_, sum.lost_ + (is_rounded() ? 0 : rest())};
  }

  /// The four doubles, which add up to the sum but for its error.
  const std::array<double, 4>& parts() const { return parts_; }

 private:
  static bool has_underflowed(Term term) {
    const auto last_bit = [](double x) {
      int exponent = 0;
      const auto digits = static_cast<std::uint64_t>(std::ldexp(std::frexp(std::abs(x), &exponent), 53));
      return exponent - 53 + std::countr_zero(digits);
    };
    return last_bit(term.a) + last_bit(term.b) < -1074;
  }

  void absorb(double term, std::size_t first) {
    for (std::size_t k = first; k < parts_.size() && term != 0; ++k) term = add_exactly(parts_[k], term);
    lost_ += 2 * std::abs(term);  // The factor 2 covers the rounding of `lost_` itself.
  }

  std::array<double, 4> parts_;
  double lost_;
  double size_;
};

}  // namespace qpforge::detail::verify
