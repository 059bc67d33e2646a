#pragma once

#include "verify/ray_support.hpp"

namespace qpforge::detail::verify {

/// What refining found, in ascending order of what that says for the ray.
enum class Refinement {
  failed,
  unaffordable,
  within_rounding,  ///< Only the last digits of the data keep a ray nearby from being a certificate, or may.
  proven
};

/// A small residual proves nothing: nearly parallel rows leave one too, and meet far away. So this looks for a ray near
/// the given one whose residual is at rounding level, and then proves that an exact certificate lies next to that. It
/// works in this process alone.
Refinement refine_ray(const RaySupport& support);

}  // namespace qpforge::detail::verify
