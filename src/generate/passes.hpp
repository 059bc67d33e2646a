#pragma once

#include "generate/generation.hpp"
#include "generate/shared_output.hpp"

// The two passes of a run over its file. Both are collective.
namespace qpforge::detail::generate {

/// Counts the entries, then writes the datasets and the header, all from the state of `output`. Returns the layout.
store::Layout write_pass(const Workload& work, SharedOutput& output, const GenerationHooks& hooks, Generation& result);

/// Reads the file back. Throws CheckFailed, and gives the file up, if it is wrong.
void verify_pass(SharedOutput& output, const parallel::Communicator& world, const GenerationHooks& hooks,
                 Generation& result);

}  // namespace qpforge::detail::generate
