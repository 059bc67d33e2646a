#pragma once

#include <bit>
#include <cstdint>

#include "qpforge/index.hpp"

namespace qpforge::detail::support {

/// A positive divisor that is used often. Dividing by it takes a multiplication in place of the slow instruction (the
/// method of Granlund and Montgomery). Dividends must not be negative.
class Divisor {
 public:
  explicit Divisor(Index value)
      : value_(value),
        shift_(static_cast<int>(std::bit_width(static_cast<std::uint64_t>(value - 1)))),
        reciprocal_(static_cast<std::uint64_t>(((Wide{1} << (63 + shift_)) + value - 1) / value)) {}

  operator Index() const { return value_; }  // NOLINT(google-explicit-constructor): it stands for the number.

  friend Index operator/(Index dividend, const Divisor& by) {
    const Wide product = Wide{2 * static_cast<std::uint64_t>(dividend)} * by.reciprocal_;
    return static_cast<Index>(static_cast<std::uint64_t>(product >> 64) >> by.shift_);
  }
  friend Index operator%(Index dividend, const Divisor& by) { return dividend - dividend / by * by.value_; }

 private:
  __extension__ using Wide = unsigned __int128;

  Index value_;
  int shift_;
  std::uint64_t reciprocal_;
};

}  // namespace qpforge::detail::support
