#pragma once

#include <filesystem>

#include "support/writer_lock.hpp"

namespace qpforge::detail::support {

/// Throws InputError if `output` exists and `force` is not set, or if it is no regular file, and ResourceError if its
/// folder cannot be written. AtomicFile checks this too: call it to refuse before long work.
void check_output(const std::filesystem::path& output, bool force);
/// Throws InputError if writing `output`, or its temporary files, would overwrite `input`, through whatever links.
void refuse_to_overwrite_input(const std::filesystem::path& output, const std::filesystem::path& input);
/// Makes NFS look the file's name up anew. NFS may otherwise miss, for a minute, what another node has changed.
void refresh_folder_of(const std::filesystem::path& file);
/// The name under which `output` is written: FILE.partial. If `output` is a symbolic link, FILE is its target.
std::filesystem::path partial_path(const std::filesystem::path& output);

/// An output that gets its final name only when it is whole. Create and write partial() by any means, close it, and
/// then call commit(). Without a commit, the destructor removes the partial file and an earlier output stays as it was.
/// While an AtomicFile lives, no other process can have one of the same name. Under MPI, only one rank makes it.
class AtomicFile {
 public:
  /// What becomes of a partial file that is not committed, be it an earlier run's or this one's.
  enum class Unfinished { remove, keep };

  AtomicFile(const std::filesystem::path& output, bool force, Unfinished unfinished = Unfinished::remove);
  ~AtomicFile();

  const std::filesystem::path& partial() const { return partial_; }
  void set_unfinished(Unfinished unfinished) { unfinished_ = unfinished; }
  const WriterLock& lock() const { return lock_; }
  /// Syncs the partial file, renames it, and syncs the folder. If `written` is given, this throws ResourceError unless
  /// the partial file is still that file.
  void commit(const RawFile* written = nullptr);

 private:
  std::filesystem::path output_;
  std::filesystem::path partial_;
  bool force_;
  Unfinished unfinished_;
  WriterLock lock_;
};

}  // namespace qpforge::detail::support
