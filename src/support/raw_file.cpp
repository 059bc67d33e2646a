#include "support/raw_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>

#include "qpforge/errors.hpp"
#include "support/units.hpp"

namespace qpforge::detail::support {
namespace {

template <class Call>
auto retry_if_interrupted(Call call) {
  auto result = call();
  while (result < 0 && errno == EINTR) result = call();
  return result;
}

bool is_unsupported(int code) { return code == EOPNOTSUPP || code == ENOSYS || code == EINVAL; }

}  // namespace

void throw_file_error(std::string_view action, const std::filesystem::path& path, int code) {
  throw ResourceError(fmt::format("cannot {} {}: {}", action, path.string(), std::generic_category().message(code)));
}

Index read_up_to(int descriptor, Index offset, void* bytes, Index count) {
  Index done = 0;
  while (done < count) {
    const auto step = retry_if_interrupted(
        [&] { return ::pread(descriptor, static_cast<char*>(bytes) + done, count - done, offset + done); });
    if (step < 0) throw std::system_error(errno, std::generic_category());
    if (step == 0) break;
    done += step;
  }
  return done;
}

RawFile::RawFile(std::filesystem::path path, int flags)
    : path_(std::move(path)),
      descriptor_(retry_if_interrupted([&] { return ::open(path_.c_str(), flags | O_CLOEXEC, 0666); })) {
  if (descriptor_ < 0) throw_file_error((flags & O_CREAT) != 0 ? "create" : "open", path_, errno);
}

RawFile::~RawFile() { ::close(descriptor_); }

Index RawFile::size() const {
  struct stat status {};
  if (::fstat(descriptor_, &status) != 0) throw_file_error("examine", path_, errno);
  return status.st_size;
}

bool RawFile::has_name(const std::filesystem::path& name) const {
  struct stat own {};
  struct stat named {};
  return ::fstat(descriptor_, &own) == 0 && ::stat(name.c_str(), &named) == 0 && own.st_ino == named.st_ino;
}

Index RawFile::read(Index offset, void* bytes, Index count) const {
  try {
    return read_up_to(descriptor_, offset, bytes, count);
  } catch (const std::system_error& error) {
    throw_file_error("read", path_, error.code().value());
  }
}

void RawFile::write(Index offset, const void* bytes, Index count) const {
  for (Index done = 0; done < count;) {
    const auto step = retry_if_interrupted(
        [&] { return ::pwrite(descriptor_, static_cast<const char*>(bytes) + done, count - done, offset + done); });
    if (step <= 0) throw_file_error("write", path_, step == 0 ? ENOSPC : errno);
    done += step;
  }
}

void RawFile::resize(Index bytes) const {
  if (retry_if_interrupted([&] { return ::ftruncate(descriptor_, bytes); }) != 0)
    throw_file_error("resize", path_, errno);
}

// This avoids posix_fallocate, which falls back on touching every block.
void RawFile::reserve(Index bytes) const {
  if (retry_if_interrupted([&] { return ::fallocate(descriptor_, 0, 0, bytes); }) == 0) return;
  const int code = errno;
  if (!is_unsupported(code))
    throw_file_error("reserve " + format_bytes(static_cast<double>(bytes)) + " for", path_, code);
}

void RawFile::control_writeback(Range bytes, unsigned flags) const {
  if (bytes.empty()) return;
  if (retry_if_interrupted([&] { return ::sync_file_range(descriptor_, bytes.begin, bytes.size(), flags); }) == 0)
    return;
  // An I/O error is reported only once, so the next sync() would not see it.
  if (!is_unsupported(errno)) throw_file_error("write", path_, errno);
}

void RawFile::start_writeback(Range bytes) const { control_writeback(bytes, SYNC_FILE_RANGE_WRITE); }

void RawFile::await_writeback(Range bytes) const { control_writeback(bytes, SYNC_FILE_RANGE_WAIT_BEFORE); }

void RawFile::uncache(Range bytes) const {
  if (!bytes.empty()) ::posix_fadvise(descriptor_, bytes.begin, bytes.size(), POSIX_FADV_DONTNEED);
}

void RawFile::sync() const {
  if (retry_if_interrupted([&] { return ::fsync(descriptor_); }) != 0 && !is_unsupported(errno)) {
    throw_file_error("write", path_, errno);
  }
}

}  // namespace qpforge::detail::support
