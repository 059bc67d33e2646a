#pragma once

#include <filesystem>

#include "qpforge/write.hpp"
#include "store/checkpoint.hpp"

// What earlier runs left under an output's name, and whether it may be used or replaced. `fresh` is the checkpoint
// from which this run would start. Neither function is collective; both throw InputError to protect another's work.
namespace qpforge::detail::generate {

/// Whether `path` is a whole instance of this recipe. If it is some other file, only `force` lets that pass.
bool is_finished(const std::filesystem::path& path, const store::Checkpoint& fresh, bool force);

/// The checkpoint to go on from, or nothing if the partial file is absent or may be replaced.
std::optional<store::Checkpoint> resumable_checkpoint(const std::filesystem::path& partial,
                                                      const store::Checkpoint& fresh,
                                                      const GenerateFileOptions& options);

}  // namespace qpforge::detail::generate
