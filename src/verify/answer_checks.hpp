#pragma once

#include "verify/kkt.hpp"

namespace qpforge::detail::verify {

/// Collective. Walks both matrices, for the observers too, and judges /solution: an optimum or either certificate.
void check_planted_answer(Scan& scan, Depth depth, RowObservers observers, Verification& result);

}  // namespace qpforge::detail::verify
