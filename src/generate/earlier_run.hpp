#pragma once

#include <filesystem>

#include "qpforge/write.hpp"
#include "store/checkpoint.hpp"

// These functions decide whether what an earlier run left under the output's name may be used or replaced. `fresh` is
// the checkpoint from which this run would start. Neither is collective, and both throw InputError to protect the
// earlier run's work.
namespace qpforge::detail::generate {

/// Whether `path` is a whole instance of this recipe. Any other file there is an error, unless `force` is set.
bool is_finished(const std::filesystem::path& path, const store::Checkpoint& fresh, bool force);

/// The checkpoint to go on from, or nothing if the partial file is absent or may be replaced.
std::optional<store::Checkpoint> find_resumable_checkpoint(const std::filesystem::path& partial,
                                                           const store::Checkpoint& fresh,
                                                           const GenerateFileOptions& options);

}  // namespace qpforge::detail::generate
