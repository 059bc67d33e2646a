#pragma once

#include <string_view>

#include "qpforge/errors.hpp"
#include "qpforge/problem.hpp"
#include "verify/ray_proof.hpp"

namespace qpforge::detail::solve {

/// What `verify` makes of this ray and z.
verify::RayProof prove_certificate(const Problem& problem, const Solution& certificate);

/// Whether a ray and z prove the problem infeasible, or one that differs from it in the last digits.
inline bool proves_infeasibility(const Problem& problem, const Solution& certificate) {
  const verify::RayProof proof = prove_certificate(problem, certificate);
  return proof.outcome == Outcome::passed || proof.holds_within_rounding;
}

CheckFailed too_close_to_call(std::string_view reason);

}  // namespace qpforge::detail::solve
