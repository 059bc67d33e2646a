#pragma once

#include "cli/output.hpp"
#include "parallel/communicator.hpp"

namespace qpforge::detail::cli {

/// Collective. {"min": ..., "max": ...} over the ranks.
Json least_and_most(Index value, const parallel::Communicator& world);
Json least_and_most(double value, const parallel::Communicator& world);

/// The most memory that this process has had in use.
Index peak_resident_bytes();

}  // namespace qpforge::detail::cli
