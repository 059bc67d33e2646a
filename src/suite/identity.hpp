#pragma once

#include "qpforge/suite.hpp"
#include "qpforge/verify.hpp"
#include "store/description.hpp"

// Tells whether a file holds an instance of the suite. `checksum` is the store::problem_checksum() of its numbers.
namespace qpforge::detail::suite {

/// Whether any instance has these sizes. If none has, the functions below ignore the checksum.
bool may_be_an_instance(const store::Description& file);

/// Returns the instance that has this checksum, or else the one whose recipe the file stores, or null.
const SuiteInstance* identify_instance(const store::Description& file, std::uint64_t checksum);

/// Checks whether the file holds this instance. If the instance has no pinned checksum, the check can only fail or stay
/// undecided.
Check check_identity(const store::Description& file, std::uint64_t checksum, const SuiteInstance& instance);

}  // namespace qpforge::detail::suite
