#pragma once

#include <array>
#include <optional>

#include "verify/invariants.hpp"

namespace qpforge::detail::verify {

/// The KKT conditions prove an optimum only if Q is positive semidefinite.
struct Convexity {
  /// Q is `assumed` convex if it is too costly to factorise. It is `undecided` if it was factorised, and is indefinite
  /// by no more than rounding, or too nearly so to tell.
  enum class Outcome { proven, assumed, undecided, refuted };

  Outcome outcome = Outcome::proven;
  std::string detail{};  ///< A sentence, unless it is proven.
  /// Known if a margin was asked for, and Q is definite by that margin but for its empty rows.
  std::optional<Index> zero_eigenvalues{};
  std::optional<bool> has_banded_factor{};  ///< Whether Q has one, up to rounding, if that was tried.
};

constexpr const char* word_for(Convexity::Outcome outcome) {
  return std::array{"proven", "assumed", "undecided", "refuted"}[static_cast<int>(outcome)];
}

/// How much a test of convexity may cost. The defaults take some ten seconds at most.
struct ConvexityEffort {
  double band_work = 3e10;  ///< Enough for any Q of order 3,000.
  double sparse_work = 2e10;
  Index sparse_entries = 20'000'000;
  Index lanczos_entries = 10'000'000;
  double margin = 0;  ///< The share of its diagonal by which Q must be definite for `zero_eigenvalues` to be known.
};

/// The effort for a Q that `generate` built to be semidefinite, and that has not changed since.
inline constexpr ConvexityEffort brief_effort{1.1e9, 5e8, 200'000, 0};

/// Collective, for a symmetric Q, once `q` has seen all of it. Tries ever more costly tests, until one decides: the
/// diagonal, diagonal dominance, a banded factorisation, a sparse one with the exact rank, and Lanczos steps.
Convexity test_convexity(Scan& scan, const InvariantsOfQ& q, const ConvexityEffort& effort = {});

/// Judges convexity by Q's extreme eigenvalues, or estimates that lie between them. These can only refute it.
Check judge_eigenvalues(double lowest, double highest, const std::string& detail);

}  // namespace qpforge::detail::verify
