#pragma once

#include <functional>
#include <optional>
#include <string>

#include "support/sparse_rows.hpp"

namespace qpforge::detail::support {

/// Q is symmetric to rounding if no |Q_ij - Q_ji| exceeds this share of max(√|Q_ii Q_jj|, |Q_ij|, |Q_ji|). Scaling the
/// variables does not change that test. In a product such as JᵀWJ with a diagonal W ≥ 0, a sum of k terms errs by at
/// most k · 2⁻⁵³ √(Q_ii Q_jj), so the limit covers the worst case up to k = 45,000.
inline constexpr double asymmetry_limit = 1e-11;

/// A stored entry of Q that differs from its mirror image.
struct AsymmetricPair {
  Index row;
  Index column;
  double value;
  double mirror;  ///< The transposed entry, or 0 if that is not stored.
};

/// Replaces a Q that is asymmetric only by rounding with (Q + Qᵀ)/2, and returns a warning. A symmetric Q stays as it
/// is. Throws InputError for the first pair beyond the limit, with a message that starts with describe(pair).
std::optional<std::string> symmetrise(SparseRows& Q, const std::function<std::string(const AsymmetricPair&)>& describe);

}  // namespace qpforge::detail::support
