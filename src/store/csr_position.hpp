#pragma once

#include "store/row_stream.hpp"

namespace qpforge::detail::store {

/// Returns whole × part / parts, rounded down and without overflow.
inline Index in_proportion(Index whole, Index part, Index parts) {
  __extension__ using Wide = __int128;
  return static_cast<Index>(Wide{whole} * part / parts);
}

/// The position of a walk over a CSR matrix after `steps` steps. A step passes one entry or ends one row, so equal
/// numbers of steps are about equal work.
CsrPosition position_after(const Source& source, const Csr& matrix, Index steps);

}  // namespace qpforge::detail::store
