#pragma once

#include <array>
#include <optional>

#include "verify/invariants.hpp"

namespace qpforge::detail::verify {

/// What is known of whether Q is positive semidefinite. The KKT conditions prove an optimum only if it is.
struct Convexity {
  /// Q is `assumed` convex if it is too costly to factorise. It is `undecided` if it was factorised, and is indefinite
  /// by no more than rounding, or too nearly so to tell.
  enum class Outcome { proven, assumed, undecided, refuted };

  Outcome outcome = Outcome::proven;
  std::string detail{};  ///< A sentence that explains the outcome. Empty if convexity is proven.
  /// The number of Q's zero eigenvalues. It is known if a margin was asked for, and Q without its empty rows is
  /// definite by that margin.
  std::optional<Index> zero_eigenvalues{};
  /// Whether Q has a banded Cholesky factor, up to rounding. Empty if none was tried.
  std::optional<bool> has_banded_factor{};
};

constexpr const char* word_for(Convexity::Outcome outcome) {
  return std::array{"proven", "assumed", "undecided", "refuted"}[static_cast<int>(outcome)];
}

/// How much a test of convexity may cost. The defaults take some ten seconds at most.
struct ConvexityEffort {
  double band_work = 3e10;    ///< The limit on banded_cholesky_work(). The default is enough for any Q of order 3,000.
  double sparse_work = 2e10;  ///< The limit on the multiplications of a sparse factorisation.
  Index sparse_entries = 20'000'000;   ///< The most entries of Q for which a sparse factorisation is tried.
  Index lanczos_entries = 10'000'000;  ///< The most rows plus entries of Q for which Lanczos steps are tried.
  /// `zero_eigenvalues` is known only if Q is definite with this multiple of its diagonal taken off.
  double margin = 0;
};

/// The effort for a Q that `generate` built to be semidefinite, and that has not changed since.
inline constexpr ConvexityEffort brief_effort{1.1e9, 5e8, 200'000, 0};

/// Collective. Tests a symmetric Q, all of which `q` must have seen. Tries ever more costly tests, until one decides:
/// the diagonal, diagonal dominance, a banded factorisation, a sparse one with the exact rank, and Lanczos steps.
Convexity test_convexity(Scan& scan, const InvariantsOfQ& q, const ConvexityEffort& effort = {});

/// Judges convexity by Q's extreme eigenvalues, or by estimates that lie between them. A failure refutes convexity, but
/// a pass does not prove it.
Check judge_eigenvalues(double lowest, double highest, const std::string& detail);

}  // namespace qpforge::detail::verify
