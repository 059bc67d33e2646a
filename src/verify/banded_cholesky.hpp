#pragma once

#include "store/source.hpp"

namespace qpforge::detail::verify {

/// The cost of a banded factorisation of order n, which is about twice its multiplications.
double banded_cholesky_work(Index n, Index bandwidth);

/// A multiple of the diagonal that exceeds what rounding in the factorisation can change in the matrix.
double banded_cholesky_rounding(Index bandwidth);

/// Factorises Q + shift · diag(Q) in this process alone, keeping one band's width of rows. Returns the row at which
/// that fails, or -1. If `shift` exceeds banded_cholesky_rounding(), a failure refutes convexity. If it is minus that
/// bound, a success proves convexity.
Index find_bad_pivot(const store::Source& source, Index bandwidth, double shift);

}  // namespace qpforge::detail::verify
