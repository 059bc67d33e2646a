#pragma once

#include "store/source.hpp"

namespace qpforge::detail::verify {

/// About twice the multiplications that it takes.
double banded_cholesky_work(Index n, Index bandwidth);

/// Factorises Q + lift diag(Q) in this process alone, keeping one band's width of rows. The lift lets a semidefinite Q
/// factorise in spite of rounding. Returns the row at which it fails, which shows that Q is indefinite, or -1.
Index first_bad_pivot(const store::Source& source, Index bandwidth, double lift);

}  // namespace qpforge::detail::verify
