#pragma once

#include "verify/invariants.hpp"

namespace qpforge::detail::verify {

/// The largest n for which all of Q's eigenvalues are computed. Beyond it, Lanczos steps estimate the extreme ones.
inline constexpr Index largest_dense_spectrum = 3000;

/// Collective. Appends the checks that take more than one walk: Q's spectrum, the ranks and uniqueness. The check
/// "convexity" among them looks at the eigenvalues alone, and so proves nothing if it passes.
void check_deeply(Scan& scan, const std::optional<PrescribedSpectrum>& spectrum, const InvariantsOfQ& q,
                  Verification& result);

}  // namespace qpforge::detail::verify
