#pragma once

#include "cli/output.hpp"
#include "parallel/communicator.hpp"

namespace qpforge::detail::cli {

/// Returns {"min": ..., "max": ...} of the value over all ranks. Collective.
Json range_over_ranks(Index value, const parallel::Communicator& world);
Json range_over_ranks(double value, const parallel::Communicator& world);

/// Returns the most memory that this process has had in use.
Index peak_resident_bytes();

}  // namespace qpforge::detail::cli
