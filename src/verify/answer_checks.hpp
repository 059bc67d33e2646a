#pragma once

#include "verify/kkt.hpp"

namespace qpforge::detail::verify {

/// Collective. Walks both matrices, for the onlookers too, and judges /solution: an optimum or either certificate.
void check_planted_answer(Scan& scan, Depth depth, Onlookers onlookers, Verification& result);

}  // namespace qpforge::detail::verify
