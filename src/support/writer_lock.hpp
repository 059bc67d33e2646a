#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <thread>

#include "qpforge/index.hpp"
#include "support/raw_file.hpp"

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
  bool is_restart_of(const LockHolder& other) const {
    return !job.empty() && job == other.job && restarts > other.restarts;
  }
  friend bool operator==(const LockHolder&, const LockHolder&) = default;
};

/// The sole right to write a file, which belongs to the process that created FILE.lock. Kernel locks are missing on
/// some cluster file systems, bind only one node on others, and outlive a dead node on yet others. So they decide only
/// within a node. The holder touches the lock file every second, and another node takes over once it has seen no change
/// for the length of a lease. No clocks are compared, since they differ between nodes. A holder that was only slow or
/// cut off has then lost the lock, so call confirm() before any step that could do harm.
class WriterLock {
 public:
  /// Takes the lock. Throws ResourceError, naming the holder, if another process has it.
  explicit WriterLock(std::filesystem::path file);
  ~WriterLock();

  /// Throws ResourceError if the lock has been lost.
  void confirm() const;
  /// Whether this process still holds the lock. The answer is also false if the file system cannot tell.
  bool is_held() const noexcept;
  /// Whether the lock was taken from a holder that may be alive, and whose last write may yet arrive.
  bool was_taken_over() const { return was_taken_over_; }

 private:
  bool try_to_create();
  void remove_if_abandoned(int lease_seconds);
  [[noreturn]] void refuse(const LockHolder& holder) const;

  std::filesystem::path file_;
  std::filesystem::path path_;
  LockHolder self_ = LockHolder::this_process();
  bool was_taken_over_ = false;
  std::optional<RawFile> lock_;
  std::jthread renewal_;
};

}  // namespace qpforge::detail::support
