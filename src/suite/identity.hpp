#pragma once

#include "qpforge/suite.hpp"
#include "qpforge/verify.hpp"
#include "store/description.hpp"

namespace qpforge::detail::suite {

/// Returns the instance whose problem has these checksums, or else the one whose recipe the file stores, or null.
/// The description's checksums must have been computed from the numbers, and not just read.
const SuiteInstance* instance_in(const store::Description& computed);

/// Checks whether a problem is this instance. Without a pinned checksum that can only be refuted.
Check check_identity(const store::Description& computed, const SuiteInstance& instance);

}  // namespace qpforge::detail::suite
