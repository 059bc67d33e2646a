#pragma once

#include "model/model.hpp"
#include "store/checkpoint.hpp"
#include "store/layout.hpp"

namespace qpforge::detail::generate {

/// The state of a run that has done nothing yet.
store::Checkpoint first_checkpoint(const model::Outline& outline, bool force_wide_indices);

/// The file that a run writes. Its lengths hold once all is counted; its checksums and objective once all is written.
store::Description describe(const model::Outline& outline, const store::Checkpoint& state);

/// All of the datasets but the first entry of each `indptr`.
Index bytes_to_write(const store::Layout& layout);

}  // namespace qpforge::detail::generate
