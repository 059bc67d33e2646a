#pragma once

#include "verify/invariants.hpp"

namespace qpforge::detail::verify {

inline constexpr Index largest_dense_spectrum = 3000;

/// Collective. Appends the checks that take more than one walk: of Q's spectrum, of ranks and of uniqueness.
/// The check "convexity" among them is of the eigenvalues alone, and so proves nothing if it passes.
void check_deeply(Scan& scan, const std::optional<PrescribedSpectrum>& spectrum, const InvariantsOfQ& q,
                  Verification& result);

}  // namespace qpforge::detail::verify
