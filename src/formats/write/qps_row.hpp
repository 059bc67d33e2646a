#pragma once

#include "support/sides.hpp"

namespace qpforge::detail::formats {

/// A row as MPS states it. With a range, an L row lies in [rhs - range, rhs] and a G row in [rhs, rhs + range].
struct QpsRow {
  const char* kind = "L";
  double rhs = 0;
  double range = 0;   ///< 0 for none.
  bool exact = true;  ///< False if a reader's sum misses the other side by a rounding error.
};

/// The sides must not cross.
QpsRow qps_row(support::Sides sides);

}  // namespace qpforge::detail::formats
