#pragma once

#include "verify/kkt.hpp"

namespace qpforge::detail::verify {

/// Collective. Checks the answer that the instance stores: an optimum, or a certificate of either kind. It walks both
/// matrices, and shows their blocks to the observers too.
void check_planted_answer(Scan& scan, Depth depth, RowObservers observers, Verification& result);

}  // namespace qpforge::detail::verify
