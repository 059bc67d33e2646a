#pragma once

#include "parallel/communicator.hpp"
#include "qpforge/suite.hpp"
#include "qpforge/verify.hpp"
#include "store/reader.hpp"
#include "support/progress.hpp"

namespace qpforge::detail::verify {

struct VerifyOptions {
  Depth depth = Depth::standard;
  store::FileKind kind = store::FileKind::instance;
  /// The listener is called often, on every rank, with that rank's estimate of the whole progress. It must make no
  /// collective call. If it throws on one rank (Interrupted, say), all ranks soon throw the same.
  support::ProgressListener progress;
  /// If it is not null, this receives the number of entries that this rank read, sent or served.
  Index* work = nullptr;
  /// If it is not null, the problem must be this instance of the suite.
  const SuiteInstance* instance = nullptr;
};

/// Collective. Opens a file and verifies it. All ranks get the same result.
Verification verify_file(const std::filesystem::path& file, const parallel::Communicator& ranks,
                         const VerifyOptions& options);
/// Collective. Runs all checks on an instance that is open. All ranks get the same result.
Verification verify_source(const store::Source& source, const parallel::Communicator& ranks,
                           const VerifyOptions& options);

/// Collective. Opens the file on every rank, or throws on every rank.
std::unique_ptr<store::Reader> open_together(const std::filesystem::path& file, const parallel::Communicator& ranks,
                                             store::FileKind kind = store::FileKind::instance);

/// The most bytes that a rank allocates to verify at the standard depth.
double verification_memory(Index n, Index m, Index ranks);

}  // namespace qpforge::detail::verify
