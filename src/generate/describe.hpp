#pragma once

#include "assembly/planted_problem.hpp"
#include "store/checkpoint.hpp"
#include "store/layout.hpp"

namespace qpforge::detail::generate {

/// The state of a run that has done nothing yet.
store::Checkpoint make_first_checkpoint(const assembly::InstanceFacts& facts, bool force_wide_indices);

/// Describes the file that a run writes. The lengths are final once counting is over. The checksums, the objective and
/// its constant are final once writing is over.
store::Description describe(const assembly::InstanceFacts& facts, const store::Checkpoint& state);

/// The bytes that the rounds write: all of the datasets but the first entry of each `indptr`.
Index bytes_to_write(const store::Layout& layout);

}  // namespace qpforge::detail::generate
