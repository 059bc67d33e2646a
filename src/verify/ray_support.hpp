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

/// One entry of c: a sparse row of M, whose columns are positions in RaySupport::ray, and the sides of that entry.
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
  /// False if the ray has too many nonzeros, and `ray` holds only the largest. This field is set on all ranks.
  bool whole = true;
};

/// Collective. Gathers the ray's support on the root. The result holds at most `most_unknowns` of the ray's entries,
/// and none if they multiply more than `most_entries` entries of the matrices.
RaySupport gather_support(Scan& scan, Status status, const VectorReader& ray, Index most_unknowns, Index most_entries);

}  // namespace qpforge::detail::verify
