#pragma once

#include "generate/generation.hpp"

namespace qpforge::detail::generate {

struct DryRun {
  store::Description description;  ///< The file that the recipe would give, with its optimal value.
  std::uint64_t problem_checksum = 0;
};

/// Generates every number of a recipe and stores none, so that any size fits. The call is collective.
DryRun dry_run(const Recipe& recipe, const parallel::Communicator& world, const support::ProgressListener& progress);

}  // namespace qpforge::detail::generate
