#pragma once

#include "verify/invariants.hpp"

namespace qpforge::detail::verify {

/// Collective. Appends the checks that take more than one walk: of Q's spectrum, of ranks and of uniqueness.
void check_deeply(Scan& scan, const std::optional<PrescribedSpectrum>& spectrum, const InvariantsOfQ& q,
                  Verification& result);

}  // namespace qpforge::detail::verify
