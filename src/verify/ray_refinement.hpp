#pragma once

#include "verify/ray_support.hpp"

namespace qpforge::detail::verify {

/// The result of refine_ray(), in ascending order of strength.
enum class Refinement {
  failed,           ///< No certificate was found near the ray.
  unaffordable,     ///< The proof would take too much work.
  within_rounding,  ///< A ray nearby is a certificate, except perhaps for the last digits of the data.
  proven            ///< An exact certificate exists near the ray.
};

/// Looks for a ray near the given one whose residual is at rounding level, and then proves that an exact certificate
/// lies next to that. A small residual alone proves nothing: nearly parallel rows leave one too, and meet far away. The
/// work is done in this process alone.
Refinement refine_ray(const RaySupport& support);

}  // namespace qpforge::detail::verify
