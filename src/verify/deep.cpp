#include "verify/deep.hpp"

#include <fmt/format.h>

#include "verify/convexity.hpp"
#include "verify/eigenvalues.hpp"
#include "verify/lanczos.hpp"
#include "verify/on_the_root.hpp"
#include "verify/rank_checks.hpp"
#include "verify/uniqueness.hpp"

namespace qpforge::detail::verify {
namespace {

void check_whole_spectrum(const Scan& scan, const std::optional<PrescribedSpectrum>& spectrum,
                          std::vector<Check>& checks) {
  const auto [lowest, highest, drift, prescribed_there] = on_the_root<double, 4>(scan, [&] {
    const std::vector<double> found = eigenvalues_of_q(scan.source());
    std::vector<double> prescribed = whole_vector(scan.vector(store::Dataset::eigenvalues), scan.description().n);
    std::ranges::sort(prescribed);
    Worst worst{0, {0}};
    for (Index k = 0; k < std::ssize(found); ++k) worst.offer(std::abs(found[k] - prescribed[k]), {k});
    return std::array{found.front(), found.back(), worst.value, prescribed[worst.place.code]};
  });
  checks.push_back(
      judge_eigenvalues(lowest, highest, fmt::format("eigenvalues from {:.6g} to {:.6g}", lowest, highest)));
  if (!spectrum) return;
  const double largest = std::max(-spectrum->lowest, spectrum->highest);
  checks.push_back({"spectrum", drift <= spectrum->shift + rounding_level * largest, drift, share(drift, largest),
                    drift == 0 ? "" : fmt::format("worst at the eigenvalue {:.6g}", prescribed_there)});
}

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
  checks.push_back({"extreme eigenvalues", nearer >= -noise && further <= reach, distance, share(distance, largest),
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
