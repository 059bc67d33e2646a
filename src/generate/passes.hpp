#pragma once

#include "generate/generation.hpp"
#include "generate/shared_output.hpp"

// A run passes over its file twice: to write it, and to verify it. Both functions are collective.
namespace qpforge::detail::generate {

/// Counts the entries, and then writes the datasets and the header. It starts where `output.state()` stands, and
/// returns the file's layout.
store::Layout write_pass(const Workload& work, SharedOutput& output, const GenerationHooks& hooks, Generation& result);

/// Reads the file back and verifies it. If the file is wrong, this marks it for removal and throws CheckFailed.
void verify_pass(SharedOutput& output, const parallel::Communicator& world, const GenerationHooks& hooks,
                 Generation& result);

}  // namespace qpforge::detail::generate
