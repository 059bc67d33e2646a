#pragma once

#include "store/source.hpp"

namespace qpforge::detail::verify {

/// About twice the multiplications that it takes.
double banded_cholesky_work(Index n, Index bandwidth);

/// A share of the diagonal that exceeds what rounding can change in the matrix that is factorised.
double banded_cholesky_rounding(Index bandwidth);

/// Factorises Q + lift diag(Q) in this process alone, keeping one band's width of rows. Returns the row at which that
/// fails, or -1. With a lift beyond the rounding a failure refutes convexity, and with minus that a success proves it.
Index first_bad_pivot(const store::Source& source, Index bandwidth, double lift);

}  // namespace qpforge::detail::verify
