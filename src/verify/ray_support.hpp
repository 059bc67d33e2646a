#pragma once

#include <vector>

#include "verify/scan.hpp"

// Both kinds of certificate in one form: a vector v, and conditions c = Mv. The slope is the sum of each v_i, and of
// each -c_j, times the side that it presses on. v is a certificate if the slope is negative. An absent side
// forbids that sign.
//
//              v   M        sides of v                          sides of the conditions
// infeasible   y   Aᵀ       b_lower and b                       lb and ub, so that z = -c
// unbounded    d   [Q; A]   p; none towards a finite bound      0 where d may leave a row, else none
namespace qpforge::detail::verify {

struct Condition {
  struct Entry {
    Index unknown = 0;
    double value = 0;
  };

  std::vector<Entry> entries;
  Sides sides;
};

/// The nonzeros of a ray, and the conditions in which they appear.
struct RaySupport {
  std::vector<double> ray;
  std::vector<Sides> sides;
  std::vector<Condition> conditions;
  bool whole = true;  ///< False if the ray has too many nonzeros, and these are only the largest. Known to all ranks.
};

/// Collective, with the result on the root alone. It holds at most `most_unknowns` of the ray's entries, and none if
/// they meet more than `most_entries` of the matrices.
RaySupport gather_support(Scan& scan, Status status, const VectorReader& ray, Index most_unknowns, Index most_entries);

}  // namespace qpforge::detail::verify
