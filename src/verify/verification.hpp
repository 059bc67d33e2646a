#pragma once

#include "parallel/communicator.hpp"
#include "qpforge/verify.hpp"
#include "store/reader.hpp"
#include "support/progress.hpp"

namespace qpforge {

struct VerifyOptions {
  Depth depth = Depth::standard;
  FileKind kind = FileKind::instance;
  /// Called often, on every rank, with that rank's estimate for all. It must make no collective call. If it throws on
  /// one rank (Interrupted, say), all ranks soon throw the same.
  ProgressListener progress;
  /// If set, gets the number of entries that this rank read, sent or served.
  Index* work = nullptr;
};

/// Collective, and all ranks get the same result.
Verification verify_file(const std::filesystem::path& file, const Communicator& ranks, const VerifyOptions& options);
Verification verify_source(const Source& source, const Communicator& ranks, const VerifyOptions& options);

/// Collective. Opens the file on every rank, or throws on every rank.
std::unique_ptr<Reader> open_together(const std::filesystem::path& file, const Communicator& ranks,
                                      FileKind kind = FileKind::instance);

/// The most bytes that a rank allocates to verify at the standard depth.
double verification_memory(Index n, Index m, Index ranks);

}  // namespace qpforge
