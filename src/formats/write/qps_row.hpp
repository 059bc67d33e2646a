#pragma once

#include "support/sides.hpp"

namespace qpforge::detail::formats {

/// A row as MPS states it. With a range, an L row lies in [rhs - range, rhs] and a G row in [rhs, rhs + range].
struct QpsRow {
  const char* kind = "L";
  double rhs = 0;
  double range = 0;   ///< A range of 0 means that the row has none.
  bool exact = true;  ///< Whether rhs ± range gives the other side with no rounding error.
};

/// Converts the sides of a row, which must not cross.
QpsRow qps_row(support::Sides sides);

}  // namespace qpforge::detail::formats
