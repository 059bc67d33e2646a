#pragma once

#include <string>

#include "qpforge/index.hpp"

namespace qpforge::detail::support {

/// What a lock file says of the process that made it, a line for each member. Release 1 wrote only the first.
struct LockHolder {
  std::string name;    ///< "process 7 on node3"
  std::string kernel;  ///< Host and boot, if that kernel also keeps a lock on the file.
  std::string job;     ///< Cluster and number of its SLURM job, if any.
  Index restarts = 0;  ///< Of that job.
  Index token = 0;     ///< Tells apart two locks of one process.

  static LockHolder this_process();
  static LockHolder parse(const std::string& text);
  std::string text() const;

  bool shares_kernel_with(const LockHolder& other) const { return !kernel.empty() && kernel == other.kernel; }
  /// SLURM has given the other up and requeued its job, even if it lives on in a node that is cut off.
  bool succeeds(const LockHolder& other) const { return !job.empty() && job == other.job && restarts > other.restarts; }
  friend bool operator==(const LockHolder&, const LockHolder&) = default;
};

}  // namespace qpforge::detail::support
