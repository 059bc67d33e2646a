#pragma once

#include "parallel/communicator.hpp"
#include "qpforge/write.hpp"
#include "store/checkpoint.hpp"
#include "store/layout.hpp"
#include "store/partial.hpp"
#include "support/atomic_file.hpp"
#include "support/stopwatch.hpp"

namespace qpforge::detail::generate {

/// The partial file that all ranks write, from its creation or resumption to its renaming. The root holds the lock and
/// writes the header and the checkpoints. Members other than the accessors are collective.
/// After a failure the file stays only if it holds progress worth resuming.
class SharedOutput {
 public:
  SharedOutput(const std::filesystem::path& output, const store::Checkpoint& fresh, const GenerateFileOptions& options,
               const parallel::Communicator& world);

  const std::filesystem::path& path() const { return path_; }
  /// The file into which this rank writes its data. It exists only after open_for_data().
  const support::RawFile& file() const { return *data_; }
  /// The root's support::stripe_bytes(), on all ranks.
  Index stripe() const { return stripe_; }
  /// The progress of the run, which is the same on all ranks. The caller advances it.
  store::Checkpoint& state() { return state_; }
  /// The progress that the last saved checkpoint records.
  const store::PartialProgress& saved() const { return saved_; }
  /// Whether an earlier run was killed at the very end, so that the constructor only had to rename the file.
  bool was_finished() const { return was_finished_; }

  /// Gives the file its size and its space, and opens it on every rank.
  void open_for_data(const store::Layout& layout);
  /// Makes every rank's data durable, and then saves state() as the checkpoint.
  void save();
  void save_if_due();
  /// Drops the file from every node's page cache, so that the next read is from the disk. Call save() first.
  void uncache() const;
  /// Throws ResourceError if another run has taken the file over.
  void confirm_lock() const;
  void write_header(const store::Layout& layout);
  /// Cuts off the checkpoint, and gives the file its final name.
  void commit();

  /// Sets whether the file stays if it is never committed. The call is not collective.
  void set_unfinished(support::AtomicFile::Unfinished unfinished);

 private:
  void lock_and_open(const std::filesystem::path& output, const GenerateFileOptions& options);
  void create(bool is_prepared);
  /// Runs `task` on the root, unless it has lost the lock.
  void run_as_lock_holder(const std::function<void()>& task) const;
  void run_on_each_node(const std::function<void()>& task) const;

  const parallel::Communicator& world_;
  std::filesystem::path path_;
  store::Checkpoint state_;
  store::PartialProgress saved_;
  bool was_finished_ = false;
  Index stripe_ = 0;
  Index file_bytes_ = 0;                       ///< The size of the finished file.
  std::optional<support::AtomicFile> name_;    ///< The lock and the final name. Only the root has them.
  std::optional<support::RawFile> root_file_;  ///< The root writes the header and the checkpoints through this.
  std::optional<support::RawFile> data_;
  support::Stopwatch since_start_;
  support::Stopwatch since_save_;
  double save_seconds_ = 0;
};

}  // namespace qpforge::detail::generate
