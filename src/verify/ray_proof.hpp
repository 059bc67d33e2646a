#pragma once

#include "verify/certificates.hpp"

namespace qpforge::detail::verify {

/// Whether a ray shows that there is no optimum.
struct RayProof {
  Outcome outcome = Outcome::passed;
  std::string detail{};  ///< Why the ray is no proof, and what it does show. Empty if the ray passed.
  /// The ray is undecided, but a change in the last digits of the data would make it a certificate.
  bool holds_within_rounding = false;
};

/// Collective. Tries to prove the status by a ray. The ray passes if it is an exact certificate, or is proven to be
/// near one.
RayProof prove_ray(Scan& scan, Status status, const VectorReader& ray, const RayMeasures& found);

/// Fails a ray whose slope is not negative, and passes any other.
RayProof judge_ray_slope(Status status, const RayMeasures& found);

}  // namespace qpforge::detail::verify
