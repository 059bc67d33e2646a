#pragma once

#include "store/source.hpp"

namespace qpforge::detail::verify {

/// The share by which the diagonal is raised, so that a semidefinite Q factorises in spite of rounding.
inline constexpr double diagonal_lift = 1e-10;

/// Whether one process can factorise it in minutes.
bool banded_cholesky_is_affordable(Index n, Index bandwidth);

/// Factorises Q + diagonal_lift diag(Q) in this process alone, keeping one band's width of rows. Returns the row at
/// which that fails, which shows that Q is indefinite, or -1.
Index first_bad_pivot(const store::Source& source, Index bandwidth);

}  // namespace qpforge::detail::verify
