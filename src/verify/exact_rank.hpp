#pragma once

#include <functional>
#include <optional>

#include "verify/whole_rows.hpp"

namespace qpforge::detail::verify {

/// Rows and entries may be overstated.
struct MatrixSize {
  Index rows = 0;
  Index columns = 0;
  Index entries = 0;
};

/// False if exact_rank() would give up without a look at the matrix.
bool may_afford_exact_rank(MatrixSize size);

/// The rank of the rows that `list_rows` hands to its argument, each double taken as the fraction that it is. It is
/// found modulo a prime, so no scaling or near-dependence disturbs it. That can only give too little, with a chance of
/// about 1e-9, so a result below `expected` is tried with a second prime. Empty if it would take more than seconds.
std::optional<Index> exact_rank(MatrixSize size, Index expected,
                                const std::function<void(const RowVisitor&)>& list_rows);

}  // namespace qpforge::detail::verify
