#pragma once

#include "assembly/planted_problem.hpp"
#include "store/checkpoint.hpp"
#include "store/layout.hpp"

namespace qpforge::detail::generate {

/// The state of a run that has done nothing yet.
store::Checkpoint first_checkpoint(const assembly::InstanceFacts& facts, bool force_wide_indices);

/// The file that a run writes. Its lengths hold once all is counted; its checksums, constant and objective once all is
/// written.
store::Description describe(const assembly::InstanceFacts& facts, const store::Checkpoint& state);

/// All of the datasets but the first entry of each `indptr`.
Index bytes_to_write(const store::Layout& layout);

}  // namespace qpforge::detail::generate
