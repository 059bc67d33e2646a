#pragma once

#include <optional>

#include "families/random/constraints/row_source.hpp"
#include "random/stream.hpp"

namespace qpforge::detail::families {

/// The binary digits after the point in a real-valued coefficient. So few leave room for exact sums.
inline constexpr int coefficient_digits = 10;

struct IncidenceShape {
  Index rows = 0;
  Index columns = 0;
  Index per_row = 0;
  Index tiles = 1;  ///< The number of diagonal blocks. Each has at least `per_row` columns.
  double value = 1;
  /// If set, this stream draws the entries, which otherwise all equal `value`.
  std::optional<random::Stream> real_values;
};

/// A random matrix with `per_row` entries in each row. The columns of each block are cut into `per_row` ranges, the
/// strata, and a row has one entry in each: a keyed permutation of the rows, modulo the stratum's width, picks its
/// column. The inverse permutation therefore lists the rows of a column.
Rows incidence(const IncidenceShape& shape, const random::Stream& stream);

}  // namespace qpforge::detail::families
