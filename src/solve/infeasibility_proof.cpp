#include "solve/infeasibility_proof.hpp"

#include <fmt/format.h>

#include "verify/instance_source.hpp"
#include "verify/ray_proof.hpp"

namespace qpforge::detail::solve {

std::optional<SolveResult> prove_infeasible(const Problem& problem, Solution certificate) {
  const auto source = verify::source_of(problem, &certificate);
  const parallel::Communicator alone;
  verify::Scan scan(*source, alone);
  const verify::VectorReader ray = scan.vector(store::Dataset::ray);
  const verify::RayMeasures found = verify::measure_farkas_ray(scan, ray, scan.vector(store::Dataset::z));
  if (!(found.slope.value() < 0 && found.relative() <= verify::rounding_level)) return std::nullopt;
  const verify::RayProof proof = verify::prove_ray(scan, Status::infeasible, ray, found);
  if (proof.outcome != Outcome::passed && !proof.holds_within_rounding) return std::nullopt;
  SolveResult result{std::move(certificate)};
  if (proof.holds_within_rounding) result.warnings.push_back(proof.detail);
  return result;
}

CheckFailed too_close_to_call(std::string_view reason) {
  return CheckFailed(fmt::format("the problem is too close to call in double precision: {}", reason));
}

}  // namespace qpforge::detail::solve
