#include "verify/ray_proof.hpp"

#include <fmt/format.h>

#include <limits>

#include "verify/on_the_root.hpp"
#include "verify/ray_refinement.hpp"

namespace qpforge::detail::verify {

RayProof prove_ray(Scan& scan, Status status, const VectorReader& ray, const RayMeasures& found, bool is_known) {
  using enum RayProof::Outcome;
  const RaySupport support = gather_support(scan, status, ray);
  const Refinement refinement = decide_on_the_root(scan, [&] { return refine_ray(support); });
  if (refinement == Refinement::proven) return {proven};
  const bool infeasible = status == Status::infeasible;
  const double gain = -found.slope.value();
  if (!(gain > 0)) {
    return {failed, fmt::format("{} is {} for the ray, and must be negative", infeasible ? "b'y" : "p'd", 0 - gain)};
  }

  // Even a residual that came out as 0 may hide this much.
  const double rounding = std::numeric_limits<double>::epsilon() * std::max(found.cancellation.scale, found.sign.scale);
  const double residual = found.worse().absolute.value;
  const std::string shown = fmt::format(
      "it gains {:.3g} against a residual of {:.3g}, which rules out only {} with a 1-norm below {:.3g}", gain,
      residual, infeasible ? "feasible points" : "optima and multipliers", gain / (residual + rounding));
  if (refinement == Refinement::failed) return {failed, "the ray is not near an exact certificate: " + shown};
  const bool reaches =
      least_reach * residual <= gain && (is_known || least_reach * found.relative() <= share(gain, found.slope.size()));
  if (!reaches) return {failed, "the ray is too large to refine, and too inexact as it is: " + shown};
  return {assumed, "the ray is too large to refine, so it was assumed to be near an exact certificate: " + shown};
}

}  // namespace qpforge::detail::verify
