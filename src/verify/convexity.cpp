#include "verify/convexity.hpp"

#include <fmt/format.h>

#include "verify/banded_cholesky.hpp"
#include "verify/lanczos.hpp"
#include "verify/on_the_root.hpp"

namespace qpforge::detail::verify {
namespace {

constexpr Index most_lanczos_entries = 10'000'000;

Convexity refuted_by(const std::string& evidence) {
  return {Convexity::Outcome::refuted,
          "Q is not convex, so a point that meets the KKT conditions need not be a minimum: " + evidence};
}

Convexity examine(Scan& scan, const InvariantsOfQ& q, bool as_generated) {
  if (const std::optional<Convexity> decided = decide_convexity(scan, q, as_generated)) return *decided;
  const Index n = scan.description().n;
  Convexity assumed{Convexity::Outcome::assumed, "Q is too large to factorise, so it was assumed to be convex"};
  if (as_generated || n + store::entry_count(scan.source(), store::matrix_q) > most_lanczos_entries) return assumed;
  const LanczosEstimate found = estimate_extremes(scan, q.largest_entry());
  if (!judge_convexity(found.lowest, found.highest, "").passed) {
    return refuted_by(fmt::format("it has an eigenvalue of {:.3g} or less", found.lowest));
  }
  assumed.detail += fmt::format("; {} Lanczos steps found no negative eigenvalue", found.steps);
  return assumed;
}

}  // namespace

std::optional<Convexity> decide_convexity(Scan& scan, const InvariantsOfQ& q, bool as_generated) {
  if (const Worst& lowest = q.negative_diagonal(); lowest.value > 0) {
    return refuted_by(fmt::format("its diagonal is {} at {}", -lowest.value, lowest.place.text()));
  }
  if (q.bandwidth() == 0) return Convexity{};
  // Enough for any Q of order 3,000. A generated Q gets less, order 1,000, as it is never refuted anyway.
  if (banded_cholesky_work(scan.description().n, q.bandwidth()) > (as_generated ? 1.1e9 : 3e10)) return std::nullopt;
  const Index row =
      decide_on_the_root(scan, [&] { return first_bad_pivot(scan.source(), q.bandwidth(), rounding_level); });
  return row < 0 ? Convexity{} : refuted_by(fmt::format("its Cholesky factorisation fails in row {}", row));
}

Convexity test_convexity(Scan& scan, const InvariantsOfQ& q, bool as_generated) {
  Convexity found = examine(scan, q, as_generated);
  if (found.outcome != Convexity::Outcome::refuted || !as_generated) return found;
  return {Convexity::Outcome::assumed, "Q is semidefinite only up to its rounding, and was assumed to be convex"};
}

Check judge_convexity(double lowest, double highest, const std::string& detail) {
  const double violation = std::max(0.0, -lowest);
  const double relative = share(violation, std::max(violation, highest));
  return {"convexity", relative <= rounding_level, violation, relative, detail};
}

}  // namespace qpforge::detail::verify
