#include "verify/deep.hpp"

#include <fmt/format.h>

#include "verify/banded_cholesky.hpp"
#include "verify/convexity.hpp"
#include "verify/eigenvalues.hpp"
#include "verify/exact_rank.hpp"
#include "verify/lanczos.hpp"
#include "verify/on_the_root.hpp"

namespace qpforge::detail::verify {
namespace {

constexpr Index largest_dense_spectrum = 3000;

std::vector<double> whole_vector(const Scan& scan, store::Dataset dataset, Index length) {
  std::vector<double> entries(length);
  or_constant(scan.vector(dataset), 0)(0, entries);
  return entries;
}

void check_whole_spectrum(const Scan& scan, const std::optional<PrescribedSpectrum>& spectrum,
                          std::vector<Check>& checks) {
  const auto [lowest, highest, drift, prescribed_there] = on_the_root<double, 4>(scan, [&] {
    const std::vector<double> found = eigenvalues_of_q(scan.source());
    std::vector<double> prescribed = whole_vector(scan, store::Dataset::eigenvalues, scan.description().n);
    std::ranges::sort(prescribed);
    Worst worst{0, {0}};
    for (Index k = 0; k < std::ssize(found); ++k) worst.offer(std::abs(found[k] - prescribed[k]), {k});
    return std::array{found.front(), found.back(), worst.value, prescribed[worst.place.code]};
  });
  checks.push_back(judge_convexity(lowest, highest, fmt::format("eigenvalues from {:.6g} to {:.6g}", lowest, highest)));
  if (!spectrum) return;
  const double largest = std::max(-spectrum->lowest, spectrum->highest);
  checks.push_back({"spectrum", drift <= spectrum->shift + rounding_level * largest, drift, share(drift, largest),
                    drift == 0 ? "" : fmt::format("worst at the eigenvalue {:.6g}", prescribed_there)});
}

void check_extremes(Scan& scan, const std::optional<PrescribedSpectrum>& spectrum, double largest_entry,
                    std::vector<Check>& checks) {
  const LanczosEstimate found = estimate_extremes(scan, largest_entry);
  checks.push_back(judge_convexity(found.lowest, found.highest,
                                   fmt::format("{} Lanczos steps find eigenvalues from {:.6g} to {:.6g}", found.steps,
                                               found.lowest, found.highest)));
  if (!spectrum) return;
  const double largest = std::max(-spectrum->lowest, spectrum->highest);
  const double noise = spectrum->shift + 100 * rounding_level * largest;
  const double reach = noise + found.reach * (spectrum->highest - spectrum->lowest);
  const auto [nearer, further] = std::minmax({found.lowest - spectrum->lowest, spectrum->highest - found.highest});
  const double distance = std::max(-nearer, further);
  checks.push_back({"extreme eigenvalues", nearer >= -noise && further <= reach, distance, share(distance, largest),
                    fmt::format("prescribed: {:.6g} to {:.6g}", spectrum->lowest, spectrum->highest)});
}

Check factorise_band(const Scan& scan, Index bandwidth) {
  constexpr double diagonal_lift = 1e-10;
  const Index row = decide_on_the_root(scan, [&] { return first_bad_pivot(scan.source(), bandwidth, diagonal_lift); });
  return {.name = "banded factorisation",
          .passed = row < 0,
          .detail = row < 0 ? fmt::format("Q + {} diag(Q) has a Cholesky factor", diagonal_lift)
                            : fmt::format("Q is indefinite: the pivot of row {} is negative", row)};
}

Index rank_of(const Scan& scan, const store::Csr& matrix, Index expected) {
  return decide_on_the_root(scan, [&] {
    return exact_rank(scan.description().n, expected,
                      [&](const RowVisitor& add) { for_each_whole_row(scan.source(), matrix, add); });
  });
}

Check judge_count(const char* name, Index found, std::optional<Index> claimed) {
  const bool passed = found == claimed.value_or(found);
  return {.name = name,
          .passed = passed,
          .detail = passed ? fmt::format("{}", found) : fmt::format("{}, claimed {}", found, *claimed)};
}

// If the equalities and the constraints with nonzero multipliers are dependent, the multipliers can move.
Check check_dual_uniqueness(const Scan& scan) {
  const store::Description& description = scan.description();
  const auto [count, rank] = on_the_root<Index, 2>(scan, [&] {
    const std::vector<double> lambda = whole_vector(scan, store::Dataset::lambda, description.m);
    const std::vector<double> z = whole_vector(scan, store::Dataset::z, description.n);
    const auto is_active = [&](Index i) { return i < description.equalities || lambda[i] != 0; };
    Index active = description.n - std::ranges::count(z, 0.0);
    const Index active_bounds = active;
    for (Index i = 0; i < description.m; ++i) active += is_active(i) ? 1 : 0;
    // An active bound takes its column out of the rows.
    const auto list_rows = [&](const RowVisitor& add) {
      for_each_whole_row(scan.source(), store::matrix_a, [&](Index i, auto columns, auto values) {
        if (!is_active(i)) return;
        std::vector<double> kept(values.begin(), values.end());
        for (std::size_t k = 0; k < kept.size(); ++k) kept[k] = z[columns[k]] == 0 ? kept[k] : 0;
        add(i, columns, kept);
      });
    };
    return std::array{active, active_bounds + exact_rank(description.n, active - active_bounds, list_rows)};
  });
  return {.name = "dual uniqueness",
          .passed = count == rank,
          .detail = fmt::format("{} active constraints of rank {}", count, rank)};
}

void check_rank_of_a(const Scan& scan, const Claims& claims, Verification& result) {
  const store::Description& description = scan.description();
  if (!exact_rank_is_affordable(description.m, description.n)) {
    result.notes.emplace_back("A is too large for its rank to be computed");
    return;
  }
  const Index expected = claims.rank.value_or(std::min(description.m, description.n));
  result.checks.push_back(judge_count("rank of A", rank_of(scan, store::matrix_a, expected), claims.rank));
  if (claims.dual_unique && claims.status == Status::optimal) result.checks.push_back(check_dual_uniqueness(scan));
}

}  // namespace

void check_deeply(Scan& scan, const std::optional<PrescribedSpectrum>& spectrum, const InvariantsOfQ& q,
                  Verification& result) {
  const Index n = scan.description().n;
  const Claims claims = scan.description().claims.value_or(Claims{});
  if (!q.symmetric()) {
    result.notes.emplace_back("Q is not symmetric, so its spectrum was not computed");
  } else if (n <= largest_dense_spectrum) {
    check_whole_spectrum(scan, spectrum, result.checks);
    if (const auto zeros = claims.zero_eigenvalues) {
      result.checks.push_back(judge_count("zero eigenvalues", n - rank_of(scan, store::matrix_q, n - *zeros), zeros));
    }
  } else {
    check_extremes(scan, spectrum, q.largest_entry(), result.checks);
    // One process can factorise this much in minutes.
    if (!spectrum && q.bandwidth() <= 2000 && banded_cholesky_work(n, q.bandwidth()) <= 1e12) {
      result.checks.push_back(factorise_band(scan, q.bandwidth()));
    }
  }
  check_rank_of_a(scan, claims, result);
}

}  // namespace qpforge::detail::verify
