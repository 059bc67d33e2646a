#pragma once

#include "generate/generation.hpp"

namespace qpforge::detail::generate {

struct DryRun {
  store::Description description;  ///< Of the file that the recipe would give, with its optimal value.
  std::uint64_t problem_checksum = 0;
};

/// Generates every number of a recipe and stores none, so any size fits. Collective.
DryRun dry_run(const Recipe& recipe, const parallel::Communicator& world, const support::ProgressListener& progress);

}  // namespace qpforge::detail::generate
