#pragma once

#include "qpforge/verify.hpp"
#include "verify/scan.hpp"

namespace qpforge::detail::verify {

/// Collective. Tests an optimum's claims `primal_unique` and `dual_unique` by exact ranks, and appends checks or notes.
/// If Q is claimed to be positive definite, that implies `primal_unique`, and check_deeply() tests that claim instead.
void check_uniqueness(const Scan& scan, Verification& result);

}  // namespace qpforge::detail::verify
