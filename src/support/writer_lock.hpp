#pragma once

#include <filesystem>
#include <optional>
#include <thread>

#include "support/raw_file.hpp"

namespace qpforge::detail::support {

/// The sole right to write a file, held through FILE.lock until the holder lets go or dies.
/// Kernel locks are missing on some cluster file systems, and bind only one node on others. So the lock file also names
/// its holder, who renews it every second: a holder on another node counts as dead once that has stopped.
class WriterLock {
 public:
  /// Throws ResourceError, naming the holder, if another process has it.
  explicit WriterLock(const std::filesystem::path& file);
  ~WriterLock();

 private:
  std::optional<RawFile> lock_;
  std::jthread renewal_;
};

}  // namespace qpforge::detail::support
