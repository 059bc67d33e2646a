#pragma once

#include "generate/generation.hpp"

namespace qpforge::detail::generate {

/// Returns the description of a recipe's file, with its checksums and its optimal value. Every number is generated,
/// and none is stored, so any size fits. Collective.
store::Description describe_without_writing(const Recipe& recipe, const parallel::Communicator& world,
                                            const support::ProgressListener& progress);

}  // namespace qpforge::detail::generate
