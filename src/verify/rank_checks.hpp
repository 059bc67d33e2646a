#pragma once

#include "verify/invariants.hpp"

namespace qpforge::detail::verify {

void check_zero_eigenvalues(Scan& scan, const InvariantsOfQ& q, Verification& result);
void check_rank_of_a(const Scan& scan, Verification& result);

}  // namespace qpforge::detail::verify
