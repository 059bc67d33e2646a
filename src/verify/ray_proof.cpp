#include "verify/ray_proof.hpp"

#include <fmt/format.h>

#include "verify/ray_refinement.hpp"
#include "verify/root_work.hpp"

namespace qpforge::detail::verify {
namespace {

// Most certificates are short, and the rest of a solver's ray is noise. So the largest entries are tried first.
Refinement refine_support(Scan& scan, Status status, const VectorReader& ray) {
  Refinement best = Refinement::failed;
  for (const Index most_unknowns : {4'000, 1'000'000}) {
    const RaySupport support = gather_support(scan, status, ray, most_unknowns, 3'000'000);
    const Refinement found = decide_on_root(scan, [&] { return refine_ray(support); });
    best = found == Refinement::proven || support.whole ? found : std::max(found, Refinement::unaffordable);
    if (found == Refinement::proven || support.whole) break;
  }
  return best;
}

}  // namespace

RayProof judge_ray_slope(Status status, const RayMeasures& found) {
  if (found.slope.value() < 0) return {};
  return {Outcome::failed, fmt::format("{} is {} for the ray, and must be negative",
                                       status == Status::infeasible ? "b'y" : "p'd", found.slope.value())};
}

RayProof prove_ray(Scan& scan, Status status, const VectorReader& ray, const RayMeasures& found) {
  if (found.is_exact()) return {};
  const Refinement refinement = refine_support(scan, status, ray);
  if (refinement == Refinement::proven) return {};
  if (RayProof gain = judge_ray_slope(status, found); gain.outcome == Outcome::failed) return gain;

  const double gain = -found.slope.value();
  const double residual = found.worse().absolute.value;
  const std::string shown =
      fmt::format("it gains {:.3g} against a residual of {:.3g}, which rules out only {} with a 1-norm below {:.3g}",
                  gain, residual, status == Status::infeasible ? "feasible points" : "optima and multipliers",
                  gain / (residual + std::max(found.cancellation.error, found.sign.error)));
  if (refinement == Refinement::failed) return {Outcome::failed, "the ray is not near an exact certificate: " + shown};
  return {
      Outcome::undecided,
      (refinement == Refinement::unaffordable ? "the ray is too large to prove: "
                                              : "the ray is a certificate only up to the last digits of the data: ") +
          shown,
      refinement == Refinement::within_rounding};
}

}  // namespace qpforge::detail::verify
