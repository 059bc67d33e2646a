#include "support/exact_sum.hpp"

#include <algorithm>
#include <cmath>

#include "support/simd.hpp"

namespace qpforge::detail::support {
namespace {

double largest_magnitude(std::span<const double> terms) {
  std::int64_t largest = 0;
  run_vectorised([terms, result = &largest] {
    std::int64_t most = 0;
    for (const double term : terms) most = std::max(most, std::bit_cast<std::int64_t>(std::abs(term)));
    *result = most;
  });
  return std::bit_cast<double>(largest);
}

/// Takes from each term its part on the grid of the doubles near `anchor`, and returns their sum. No step rounds if
/// `anchor` is a power of two far above the sum of the magnitudes (the error-free extraction of Rump, Ogita and Oishi).
double extract_leading_parts(std::span<double> terms, double anchor) {
  double total = 0;
  run_vectorised([term = terms.data(), count = terms.size(), anchor, result = &total] {
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (std::size_t k = 0; k < count; ++k) {
      const double leading = (anchor + term[k]) - anchor;
      term[k] -= leading;
      sum += leading;
    }
    *result = sum;
  });
  return total;
}

}  // namespace

void ExactSum::carry(Digits& digits) {
  for (std::size_t k = 0; k + 1 < digits.size(); ++k) {
    digits[k + 1] += digits[k] >> 32;
    digits[k] &= 0xffffffff;
  }
}

void ExactSum::add_all(std::span<double> terms) {
  for (int pass = 0; pass < 4; ++pass) {
    const double largest = largest_magnitude(terms);
    if (largest == 0) return;
    if (!(largest < 0x1p900)) break;
    const int headroom = static_cast<int>(std::bit_width(terms.size())) + 2;
    add(extract_leading_parts(terms, std::ldexp(1.0, std::ilogb(largest) + headroom)));
  }
  for (const double term : terms) add(term);
}

void ExactSum::add(const ExactSum& other) {
  const Digits theirs = other.digits();
  for (std::size_t k = 0; k < theirs.size(); ++k) digits_[k] += theirs[k];
  carry(digits_);
}

ExactSum::Digits ExactSum::digits() const {
  Digits digits = digits_;
  carry(digits);
  return digits;
}

double ExactSum::value() const {
  Digits size = digits();
  const bool negative = size.back() < 0;
  if (negative) {
    for (auto& digit : size) digit = -digit;
    carry(size);
  }
  int top = static_cast<int>(size.size()) - 1;
  while (top > 2 && size[top] == 0) --top;
  __extension__ unsigned __int128 leading = 0;
  for (int k = top; k > top - 3; --k) leading = leading << 32 | static_cast<std::uint64_t>(size[k]);
  // Anything below the leading 65 bits only breaks ties.
  if (std::any_of(size.begin(), size.begin() + top - 2, [](auto digit) { return digit != 0; })) leading |= 1;
  const double magnitude = std::ldexp(static_cast<double>(leading), 32 * (top - 2) - 1074);
  return negative ? -magnitude : magnitude;
}

}  // namespace qpforge::detail::support
