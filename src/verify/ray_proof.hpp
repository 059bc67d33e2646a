#pragma once

#include "verify/certificates.hpp"

namespace qpforge::detail::verify {

/// Whether a ray shows that there is no optimum.
struct RayProof {
  enum class Outcome { proven, assumed, failed };

  Outcome outcome = Outcome::failed;
  std::string detail;  ///< What the ray does show, unless it is proven.
};

/// Collective. A ray that is too large to refine is judged by its residual against its gain, which is only `assumed`
/// to settle the matter. That takes less if the status `is_known` to be true.
RayProof prove_ray(Scan& scan, Status status, const VectorReader& ray, const RayMeasures& found, bool is_known = false);

}  // namespace qpforge::detail::verify
