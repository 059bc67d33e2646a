#pragma once

#include "verify/scan.hpp"

namespace qpforge::detail::verify {

/// The extreme Ritz values, which lie between Q's extreme eigenvalues.
struct LanczosEstimate {
  double lowest = 0;
  double highest = 0;
  Index steps = 0;
  /// How near each Ritz value is to its extreme eigenvalue, relative to the spectrum's width. The bound fails with a
  /// chance of 1e-9.
  double reach = 0;
};

/// Collective. Estimates Q's extreme eigenvalues by Lanczos steps, each of which is one walk over Q. `largest_entry`
/// sets the scale.
LanczosEstimate estimate_extremes(Scan& scan, double largest_entry);

}  // namespace qpforge::detail::verify
