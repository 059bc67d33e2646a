#pragma once

#include "verify/invariants.hpp"

// The exact ranks of Q and A, against their claims. Both are collective, and append a check or a note.
namespace qpforge::detail::verify {

/// Does nothing unless `zero_eigenvalues` is claimed. Q must be symmetric.
void check_zero_eigenvalues(Scan& scan, const InvariantsOfQ& q, Verification& result);
void check_rank_of_a(const Scan& scan, Verification& result);

}  // namespace qpforge::detail::verify
