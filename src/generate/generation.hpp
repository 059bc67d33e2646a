#pragma once

#include "generate/workload.hpp"
#include "qpforge/write.hpp"
#include "support/progress.hpp"

namespace qpforge::detail::generate {

/// The callbacks by which a caller follows and stops a run. Each may be empty, and none may make a collective call.
struct GenerationHooks {
  support::ProgressListener progress;
  std::function<void(const std::string&)> warn;
  /// This is polled often. Once it returns true on any rank, the run saves a checkpoint and all ranks throw
  /// Interrupted.
  std::function<bool()> stop_requested;
};

/// The result of generate_to_file().
struct Generation {
  store::Description description;  ///< Only the root is sure to have the description.
  Index file_bytes = 0;
  bool was_finished = false;  ///< Whether --resume found nothing left to do.
  bool verified = false;
  Index bytes_resumed = 0;        ///< The bytes that earlier runs had written.
  std::optional<Movement> moved;  ///< How far planting moved a user's problem. Only a twin has this.
  double count_seconds = 0;
  double write_seconds = 0;
  double verify_seconds = 0;

  // The remaining figures are this rank's own.
  Effort effort;
  parallel::Traffic generation_traffic;
  parallel::Traffic verification_traffic;
};

/// Counts the entries, writes FILE.partial, verifies it and renames it to `output`. The call is collective, and an
/// error is thrown on all ranks alike.
Generation generate_to_file(const Recipe& recipe, const std::filesystem::path& output,
                            const parallel::Communicator& world, const GenerateFileOptions& options,
                            const GenerationHooks& hooks);

}  // namespace qpforge::detail::generate
