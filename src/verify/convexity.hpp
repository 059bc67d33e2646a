#pragma once

#include <array>
#include <optional>

#include "verify/invariants.hpp"

namespace qpforge::detail::verify {

/// The KKT conditions prove an optimum only if Q is positive semidefinite.
struct Convexity {
  enum class Outcome { proven, assumed, refuted };

  Outcome outcome = Outcome::proven;
  std::string detail;  ///< A sentence, unless it is proven.
};

constexpr const char* word_for(Convexity::Outcome outcome) {
  return std::array{"proven", "assumed", "refuted"}[static_cast<int>(outcome)];
}

/// Collective, once `q` has concluded that Q is symmetric. It spends a few seconds at most. A Q that is `as_generated`
/// is semidefinite up to rounding, so it is never refuted.
Convexity test_convexity(Scan& scan, const InvariantsOfQ& q, bool as_generated);

/// Its first step, which assumes nothing. Empty if Q is too large to factorise.
std::optional<Convexity> decide_convexity(Scan& scan, const InvariantsOfQ& q, bool as_generated);

/// From Q's extreme eigenvalues, or estimates that lie between them.
Check judge_convexity(double lowest, double highest, const std::string& detail);

}  // namespace qpforge::detail::verify
