#pragma once

#include "generate/workload.hpp"
#include "qpforge/write.hpp"
#include "support/progress.hpp"

namespace qpforge::detail::generate {

/// How a caller follows and steers a run. Each may be empty, and none may make a collective call.
struct GenerationHooks {
  support::ProgressListener progress;
  std::function<void(const std::string&)> warn;
  /// Polled often. Once it is true on any rank, the run records its progress and all ranks throw Interrupted.
  std::function<bool()> stop_requested;
};

struct Generation {
  store::Description description;  ///< On the root.
  Index file_bytes = 0;
  bool was_finished = false;  ///< Resuming found nothing left to do.
  bool verified = false;
  Index bytes_resumed = 0;  ///< Written by earlier runs.
  std::optional<Movement> moved;
  double count_seconds = 0;
  double write_seconds = 0;
  double verify_seconds = 0;

  // Of this rank.
  Effort effort;
  parallel::Traffic generation_traffic;
  parallel::Traffic verification_traffic;
};

/// Counts, writes, verifies and renames. Collective; an error is thrown on all ranks alike.
Generation generate_to_file(const Recipe& recipe, const std::filesystem::path& output,
                            const parallel::Communicator& world, const GenerateFileOptions& options,
                            const GenerationHooks& hooks);

}  // namespace qpforge::detail::generate
