#pragma once

#include "verify/scan.hpp"

namespace qpforge::detail::verify {

/// Ritz values, which lie between Q's extreme eigenvalues.
struct LanczosEstimate {
  double lowest = 0;
  double highest = 0;
  Index steps = 0;
  double reach = 0;  ///< But for a chance of 1e-9, each is this near its extreme, as a share of the spectrum's width.
};

/// Collective. Each step is one walk over Q. `largest_entry` sets the scale.
LanczosEstimate estimate_extremes(Scan& scan, double largest_entry);

}  // namespace qpforge::detail::verify
