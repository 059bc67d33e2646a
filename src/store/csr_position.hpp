#pragma once

#include "store/row_stream.hpp"

namespace qpforge::detail::store {

/// whole × part / parts, rounded down, without overflow.
inline Index in_proportion(Index whole, Index part, Index parts) {
  __extension__ using Wide = __int128;
  return static_cast<Index>(Wide{whole} * part / parts);
}

/// Where a walk over a matrix stands after so many steps. A step passes an entry or ends a row.
CsrPosition position_after(const Source& source, const Csr& matrix, Index steps);

}  // namespace qpforge::detail::store
