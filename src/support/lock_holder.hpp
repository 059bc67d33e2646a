#pragma once

#include <string>

#include "qpforge/index.hpp"

namespace qpforge::detail::support {

/// The process that made a lock file, as that file describes it, with a line for each member. Release 1 wrote only the
/// first line.
struct LockHolder {
  std::string name;    ///< A phrase such as "process 7 on node3".
  std::string kernel;  ///< The host name and boot id, if that kernel also keeps a lock on the file.
  std::string job;     ///< The cluster and number of the process's SLURM job, if it has one.
  Index restarts = 0;  ///< How often SLURM has restarted that job.
  Index token = 0;     ///< A number that tells apart two locks of one process.

  static LockHolder this_process();
  static LockHolder parse(const std::string& text);
  std::string text() const;

  bool shares_kernel_with(const LockHolder& other) const { return !kernel.empty() && kernel == other.kernel; }
  /// Whether this process belongs to a later restart of the other's job. SLURM has then given the other up, even if it
  /// lives on in a node that is cut off.
  bool succeeds(const LockHolder& other) const { return !job.empty() && job == other.job && restarts > other.restarts; }
  friend bool operator==(const LockHolder&, const LockHolder&) = default;
};

}  // namespace qpforge::detail::support
