#include "verify/deep.hpp"

#include <fmt/format.h>

#include "verify/convexity.hpp"
#include "verify/eigenvalues.hpp"
#include "verify/exact_rank.hpp"
#include "verify/invariants.hpp"
#include "verify/lanczos.hpp"
#include "verify/root_work.hpp"
#include "verify/uniqueness.hpp"

namespace qpforge::detail::verify {
namespace {

struct NonzeroCount final : BlockConsumer {
  void take(const store::RowBlock& block) override {
    count += std::ssize(block.values) - std::ranges::count(block.values, 0.0);
  }

  Index count = 0;
};

Index count_nonzeros_of_q(Scan& scan) {
  NonzeroCount nonzeros;
  scan.begin_phase("counting zeros", 1, 0);
  scan.walk(store::matrix_q, {&nonzeros});
  scan.ranks().sum({&nonzeros.count, 1});
  return nonzeros.count;
}

/// Collective. Returns the exact rank of Q or A, or -1 if that is too costly to compute.
Index compute_rank(const Scan& scan, const store::Csr& matrix, Index expected) {
  const store::Source& source = scan.source();
  const MatrixSize size{store::row_count(source, matrix), scan.description().n, store::entry_count(source, matrix)};
  return decide_on_root(scan, [&] {
    return exact_rank(size, expected, [&](const RowVisitor& add) { for_each_whole_row(source, matrix, add); })
        .value_or(-1);
  });
}

Check judge_count(const char* name, Index found, std::optional<Index> claimed) {
  const bool passed = found == claimed.value_or(found);
  return {.name = name,
          .passed = passed,
          .detail = passed ? fmt::format("{}", found) : fmt::format("{}, claimed {}", found, *claimed)};
}

/// Collective. Tests the claim `zero_eigenvalues`, if there is one, by the exact rank of Q, which must be symmetric.
/// Appends a check or a note.
void check_zero_eigenvalues(Scan& scan, const InvariantsOfQ& q, Verification& result) {
  const std::optional<Index> claimed = scan.description().claims.value_or(Claims{}).zero_eigenvalues;
  if (!claimed) return;
  const Index n = scan.description().n;
  const Index rank = q.bandwidth() == 0 ? count_nonzeros_of_q(scan) : compute_rank(scan, store::matrix_q, n - *claimed);
  if (rank < 0) {
    result.notes.emplace_back("Q is too large for its zero eigenvalues to be counted");
  } else {
    result.checks.push_back(judge_count("zero eigenvalues", n - rank, claimed));
  }
}

/// Collective. Computes the exact rank of A, and compares it with any claim. Appends a check or a note.
void check_rank_of_a(const Scan& scan, Verification& result) {
  const store::Description& description = scan.description();
  const std::optional<Index> claimed = description.claims.value_or(Claims{}).rank;
  const Index rank = compute_rank(scan, store::matrix_a, claimed.value_or(std::min(description.m, description.n)));
  if (rank < 0) {
    result.notes.emplace_back("A is too large for its rank to be computed");
  } else {
    result.checks.push_back(judge_count("rank of A", rank, claimed));
  }
}

/// Computes all eigenvalues of Q on the root, and compares them with any that were prescribed.
void check_whole_spectrum(const Scan& scan, const std::optional<PrescribedSpectrum>& spectrum,
                          std::vector<Check>& checks) {
  const auto [lowest, highest, drift, prescribed_there] = compute_on_root<double, 4>(scan, [&] {
    const std::vector<double> found = eigenvalues_of_q(scan.source());
    std::vector<double> prescribed = read_whole_vector(scan.vector(store::Dataset::eigenvalues), scan.description().n);
    std::ranges::sort(prescribed);
    Worst worst{0, {0}};
    for (Index k = 0; k < std::ssize(found); ++k) worst.offer(std::abs(found[k] - prescribed[k]), {k});
    return std::array{found.front(), found.back(), worst.value, prescribed[worst.place.code]};
  });
  checks.push_back(
      judge_eigenvalues(lowest, highest, fmt::format("eigenvalues from {:.6g} to {:.6g}", lowest, highest)));
  if (!spectrum) return;
  const double largest = std::max(-spectrum->lowest, spectrum->highest);
  checks.push_back({"spectrum", drift <= spectrum->shift + rounding_level * largest, drift, safe_ratio(drift, largest),
                    drift == 0 ? "" : fmt::format("worst at the eigenvalue {:.6g}", prescribed_there)});
}

/// Estimates Q's extreme eigenvalues by Lanczos steps, and compares them with any that were prescribed.
void check_extremes(Scan& scan, const std::optional<PrescribedSpectrum>& spectrum, double largest_entry,
                    std::vector<Check>& checks) {
  const LanczosEstimate found = estimate_extremes(scan, largest_entry);
  checks.push_back(judge_eigenvalues(found.lowest, found.highest,
                                     fmt::format("{} Lanczos steps find eigenvalues from {:.6g} to {:.6g}", found.steps,
                                                 found.lowest, found.highest)));
  if (!spectrum) return;
  const double largest = std::max(-spectrum->lowest, spectrum->highest);
  const double noise = spectrum->shift + 100 * rounding_level * largest;
  const double reach = noise + found.reach * (spectrum->highest - spectrum->lowest);
  const auto [nearer, further] = std::minmax({found.lowest - spectrum->lowest, spectrum->highest - found.highest});
  const double distance = std::max(-nearer, further);
  checks.push_back({"extreme eigenvalues", nearer >= -noise && further <= reach, distance,
                    safe_ratio(distance, largest),
                    fmt::format("prescribed: {:.6g} to {:.6g}", spectrum->lowest, spectrum->highest)});
}

}  // namespace

void check_deeply(Scan& scan, const std::optional<PrescribedSpectrum>& spectrum, const InvariantsOfQ& q,
                  Verification& result) {
  const Index n = scan.description().n;
  if (!q.symmetric()) {
    result.notes.emplace_back("Q is not symmetric, so its spectrum was not computed");
  } else if (n <= largest_dense_spectrum) {
    check_whole_spectrum(scan, spectrum, result.checks);
  } else {
    check_extremes(scan, spectrum, q.largest_entry(), result.checks);
  }
  if (q.symmetric()) check_zero_eigenvalues(scan, q, result);
  check_rank_of_a(scan, result);
  check_uniqueness(scan, result);
}

}  // namespace qpforge::detail::verify
