#pragma once

#include "model/model.hpp"
#include "store/checkpoint.hpp"
#include "store/layout.hpp"

namespace qpforge {

/// The state of a run that has done nothing yet.
Checkpoint first_checkpoint(const Outline& outline, bool force_wide_indices);

/// The file that a run writes. Its lengths hold once all is counted; its checksums and objective once all is written.
Description describe(const Outline& outline, const Checkpoint& state);

/// All of the datasets but the first entry of each `indptr`.
Index bytes_to_write(const Layout& layout);

}  // namespace qpforge
