#pragma once

#include "verify/ray_support.hpp"

namespace qpforge::detail::verify {

/// A residual r leaves room for points from gain / r away. That must be this far beyond both 1 and the size of the
/// data, where gain is minus the slope.
inline constexpr double least_reach = 1e4;

enum class Refinement { proven, failed, unaffordable };

/// A small residual proves nothing: nearly parallel rows leave one too, and meet far away. So this looks for a ray
/// near the given one whose residual is zero, or is only what the last digits of the data would leave. It works in
/// this process alone.
Refinement refine_ray(const RaySupport& support);

}  // namespace qpforge::detail::verify
