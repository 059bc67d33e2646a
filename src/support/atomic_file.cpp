#include "support/atomic_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>

#include "qpforge/errors.hpp"

namespace qpforge::detail::support {
namespace {

namespace fs = std::filesystem;

// Follows symbolic links to the file itself. A link to a scratch file system must stay a link, with the data behind it.
fs::path follow_links(fs::path path) {
  constexpr int most_links = 40;
  std::error_code error;
  for (int links = 0; fs::is_symlink(path, error); ++links) {
    if (links == most_links) throw_file_error("write", path, ELOOP);
    path = path.parent_path() / fs::read_symlink(path, error);
  }
  return path;
}

fs::path folder_of(const fs::path& file) { return file.has_parent_path() ? file.parent_path() : "."; }

fs::path done_path(const fs::path& partial) { return partial.string() + ".done"; }

fs::path check_and_resolve_output(const fs::path& output, bool force) {
  check_output(output, force);
  return follow_links(output);
}

}  // namespace

void check_output(const fs::path& output, bool force) {
  if (output.empty()) throw InputError("the name of the output file is empty");
  std::error_code error;
  const fs::file_status status = fs::status(output, error);
  if (fs::is_directory(status) || !output.has_filename()) {
    throw InputError(fmt::format("{} is a folder; give the name of a file", output.string()));
  }
  if (fs::exists(status) && !fs::is_regular_file(status)) {
    throw InputError(fmt::format("{} is a device or a pipe; give the name of a regular file", output.string()));
  }
  if (fs::exists(status) && !force) {
    throw InputError(fmt::format("{} exists already; --force overwrites it", output.string()));
  }
  const fs::path folder = folder_of(follow_links(output));
  if (::access((folder / ".").c_str(), W_OK | X_OK) != 0) throw_file_error("write in the folder", folder, errno);
}

void refuse_to_overwrite_input(const fs::path& output, const fs::path& input) {
  std::error_code error;
  for (const fs::path& written : {output, partial_path(output), done_path(partial_path(output))}) {
    if (!fs::equivalent(written, input, error)) continue;
    throw InputError(fmt::format("writing {} would overwrite the input {}", output.string(), input.string()));
  }
}

void refresh_folder_of(const fs::path& file) {
  const int folder = ::open(folder_of(follow_links(file)).c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (folder >= 0) ::close(folder);
}

fs::path partial_path(const fs::path& output) { return follow_links(output).string() + ".partial"; }

AtomicFile::AtomicFile(const fs::path& output, bool force, Unfinished unfinished)
    : output_(check_and_resolve_output(output, force)),
      partial_(partial_path(output_)),
      force_(force),
      unfinished_(unfinished),
      lock_(partial_) {
  // The lock's previous holder may have got halfway through commit(), or may just have finished.
  std::rename(done_path(partial_).c_str(), partial_.c_str());
  check_output(output_, force_);
  if (unfinished_ == Unfinished::remove && ::unlink(partial_.c_str()) != 0 && errno != ENOENT) {
    throw_file_error("remove", partial_, errno);
  }
}

AtomicFile::~AtomicFile() {
  if (unfinished_ == Unfinished::remove && lock_.is_held()) ::unlink(partial_.c_str());
}

void AtomicFile::commit(const RawFile* written) {
  lock_.confirm();
  RawFile(partial_, O_RDONLY).sync();
  check_output(output_, force_);
  // A rename can stall until another process holds the lock and has its own partial file. So the file is first moved
  // aside, and gets its final name only if the lock is still held after that.
  const fs::path done = done_path(partial_);
  bool is_aside = false;
  const auto move = [&](const fs::path& from, const fs::path& to) {
    lock_.confirm();
    if (std::rename(from.c_str(), to.c_str()) != 0) throw_file_error("rename", partial_, errno);
    is_aside = to == done;
    if (written == nullptr || written->has_name(to)) return;
    throw ResourceError(partial_.string() + " was replaced by another program");
  };
  try {
    move(partial_, done);
    move(done, output_);
  } catch (const ResourceError&) {
    if (is_aside) std::rename(done.c_str(), partial_.c_str());
    lock_.confirm();  // A lost lock is the likelier cause, so it is reported first.
    throw;
  }
  unfinished_ = Unfinished::keep;
  // A folder may be writable but not readable, and then it cannot be opened for a sync.
  if (const fs::path folder = folder_of(output_); ::access(folder.c_str(), R_OK) == 0) RawFile(folder, O_RDONLY).sync();
}

}  // namespace qpforge::detail::support
