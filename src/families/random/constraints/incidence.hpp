#pragma once

#include <optional>

#include "families/random/constraints/row_source.hpp"
#include "random/stream.hpp"

namespace qpforge::detail::families {

/// Real coefficients have so many binary digits, which leaves room for exact sums.
inline constexpr int coefficient_digits = 10;

struct IncidenceShape {
  Index rows = 0;
  Index columns = 0;
  Index per_row = 0;
  Index tiles = 1;  ///< The matrix is block diagonal, with so many blocks of at least `per_row` columns each.
  double value = 1;
  std::optional<random::Stream> real_values;  ///< Draws the entries, in place of `value`.
};

/// A random matrix with `per_row` entries in each row. A block's columns are cut into that many strata, and a keyed
/// permutation of the rows picks a column in each. Its inverse lists the rows of a column.
Rows incidence(const IncidenceShape& shape, const random::Stream& stream);

}  // namespace qpforge::detail::families
