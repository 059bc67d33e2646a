#include "solve/evidence.hpp"

#include <fmt/format.h>

#include "verify/instance_source.hpp"

namespace qpforge::detail::solve {

verify::RayProof prove_certificate(const Problem& problem, const Solution& certificate) {
  const auto source = verify::source_of(problem, &certificate);
  const parallel::Communicator alone;
  verify::Scan scan(*source, alone);
  const verify::VectorReader ray = scan.vector(store::Dataset::ray);
  const verify::RayMeasures found = verify::measure_farkas_ray(scan, ray, scan.vector(store::Dataset::z));
  if (!(found.slope.value() < 0 && found.relative() <= verify::rounding_level)) return {Outcome::failed};
  return verify::prove_ray(scan, Status::infeasible, ray, found);
}

CheckFailed too_close_to_call(std::string_view reason) {
  return CheckFailed(fmt::format("the problem is too close to call in double precision: {}", reason));
}

}  // namespace qpforge::detail::solve
