#pragma once

#include <optional>
#include <string>

namespace qpforge {

/// What a cast to float32 does to some of an instance's numbers.
struct Cast {
  bool exact = true;  ///< Every number keeps its value.
  /// The first dataset in which a number changes, such as "/p". Empty if the cast is exact.
  std::optional<std::string> first_inexact{};
};

/// Whether a solver in single precision gets the very problem that is stored, and can return its very answer.
struct SinglePrecision {
  Cast data{};  ///< The cast of Q, A, p, b, b_lower, lb and ub, searched in this order.
  /// The cast of x, lambda, z and the ray, searched in this order. Empty if none of them is stored.
  std::optional<Cast> answer{};
};

}  // namespace qpforge
