#include "plant/definiteness.hpp"

#include <fmt/format.h>

#include "families/twin/original.hpp"
#include "qpforge/errors.hpp"
#include "verify/convexity.hpp"
#include "verify/instance_source.hpp"
#include "verify/lanczos.hpp"
#include "verify/sparse_ldlt.hpp"

namespace qpforge::detail::plant {
namespace {

[[noreturn]] void refuse_as_not_convex(const std::string& evidence) {
  throw InputError("Q is not convex, so no point can be proven optimal: " + evidence);
}

void refute_by_lanczos(const Problem& problem, double largest_entry) {
  const auto source = verify::source_of(problem, nullptr);
  const parallel::Communicator alone;
  verify::Scan scan(*source, alone);
  const verify::LanczosEstimate found = verify::estimate_extremes(scan, largest_entry);
  if (!verify::judge_convexity(found.lowest, found.highest, "").passed)
    refuse_as_not_convex(fmt::format("it has an eigenvalue of {:.3g} or less", found.lowest));
}

}  // namespace

Definiteness require_convexity(const Problem& problem) {
  constexpr double margin = 1e-8;     // Of the diagonal: far more than a factorisation's rounding.
  constexpr double most_work = 2e10;  // Some ten seconds.
  constexpr Index most_entries = 20'000'000;
  const Index n = problem.p.size();
  families::Doubles diagonal(n);
  for (Index j = 0; j < n; ++j) {
    diagonal[j] = problem.Q.coeff(j, j);
    if (diagonal[j] < 0) refuse_as_not_convex(fmt::format("its diagonal is {} at variable {}", diagonal[j], j));
  }
  const Index empty_rows = std::ranges::count(diagonal, 0.0);
  std::vector<verify::SparseLdlt::Entry> upper;
  bool is_dominant = true;
  for (Index j = 0; j < n; ++j) {
    double others = 0;
    families::for_each_entry(problem.Q, j, [&](Index k, double value) {
      if (k == j || value == 0) return;
      if (diagonal[j] == 0) refuse_as_not_convex(fmt::format("variable {} has no diagonal entry, but has others", j));
      others += std::abs(value);
      if (k > j && problem.Q.nonZeros() <= most_entries) upper.emplace_back(j, k, value);
    });
    is_dominant = is_dominant && others <= (1 - margin) * diagonal[j];
  }
  if (is_dominant) return {.zero_eigenvalues = empty_rows};

  verify::SparseLdlt factor(n, std::move(upper));
  if (problem.Q.nonZeros() > most_entries || !factor.costs_at_most(most_work)) {
    refute_by_lanczos(problem, std::ranges::max(diagonal));
    return {.is_assumed = true};
  }
  const auto is_definite_with = [&](double lift) {
    families::Doubles lifted = diagonal;
    for (double& entry : lifted) entry = entry == 0 ? 1 : entry * (1 + lift);
    return factor.factorise(lifted) && factor.is_definite();
  };
  if (is_definite_with(-margin)) return {.zero_eigenvalues = empty_rows};
  if (!is_definite_with(verify::rounding_level)) refuse_as_not_convex("its Cholesky factorisation fails");
  return {};
}

}  // namespace qpforge::detail::plant
