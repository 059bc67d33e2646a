#pragma once

#include <functional>
#include <optional>

#include "verify/whole_rows.hpp"

namespace qpforge::detail::verify {

/// The size of a matrix. `rows` and `entries` may be upper bounds.
struct MatrixSize {
  Index rows = 0;
  Index columns = 0;
  Index entries = 0;
};

/// Whether exact_rank() would try a matrix of this size at all.
bool may_afford_exact_rank(MatrixSize size);

/// Computes the rank of the rows that `list_rows` hands to its argument, with each double taken as an exact fraction.
/// The elimination is modulo a prime, so no scaling or near-dependence disturbs it. Its only possible error is a rank
/// that is too low, with a chance of about 1e-9, so a result below `expected` is tried with a second prime. Returns
/// nothing if the work would take more than seconds.
std::optional<Index> exact_rank(MatrixSize size, Index expected,
                                const std::function<void(const RowVisitor&)>& list_rows);

}  // namespace qpforge::detail::verify
