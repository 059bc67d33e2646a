#include "support/exact_sum.hpp"

#include <algorithm>
#include <cmath>

namespace qpforge {

void ExactSum::carry(Digits& digits) {
  for (std::size_t k = 0; k + 1 < digits.size(); ++k) {
    digits[k + 1] += digits[k] >> 32;
    digits[k] &= 0xffffffff;
  }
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

}  // namespace qpforge
