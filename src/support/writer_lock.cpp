#include "support/writer_lock.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <chrono>
#include <condition_variable>
#include <mutex>
#include <string>

#include "qpforge/errors.hpp"

namespace qpforge::detail::support {
namespace {

using namespace std::chrono_literals;

constexpr auto renewal_interval = 1s;
constexpr auto lease = 20s;
constexpr auto clock_skew = 5min;

enum class KernelLock { taken, busy, unsupported };

KernelLock try_kernel_lock(const RawFile& file) {
  struct flock whole {};
  whole.l_type = F_WRLCK;
  if (::fcntl(file.descriptor(), F_OFD_SETLK, &whole) == 0) return KernelLock::taken;
  return errno == EAGAIN || errno == EACCES ? KernelLock::busy : KernelLock::unsupported;
}

// The last holder may have removed the file between our opening and our locking it.
bool still_has_its_name(const RawFile& file) {
  struct stat held {};
  struct stat named {};
  return ::fstat(file.descriptor(), &held) == 0 && ::stat(file.path().c_str(), &named) == 0 &&
         held.st_ino == named.st_ino;
}

std::string on_this_host() {
  std::array<char, 256> name{};
  ::gethostname(name.data(), name.size() - 1);
  return fmt::format(" on {}", name.data());
}

std::string holder_named_in(const RawFile& file) {
  std::string text(512, '\0');
  text.resize(file.read(0, text.data(), std::ssize(text)));
  return text.substr(0, text.find('\n'));
}

// Opened anew each time, since a network file system may otherwise answer from its cache.
std::optional<std::chrono::system_clock::time_point> last_renewal(const std::filesystem::path& path) {
  const int descriptor = ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return std::nullopt;
  struct stat status {};
  ::fstat(descriptor, &status);
  ::close(descriptor);
  return std::chrono::system_clock::from_time_t(status.st_mtime);
}

bool is_being_renewed(const std::filesystem::path& path) {
  const auto first = last_renewal(path);
  if (!first || std::chrono::system_clock::now() - *first > clock_skew) return false;
  for (auto waited = 0ms; waited < lease; waited += 250ms) {
    std::this_thread::sleep_for(250ms);
    if (last_renewal(path) != first) return true;
  }
  return false;
}

// A process that was just killed keeps its lock until its last write has returned.
KernelLock take_kernel_lock(const std::filesystem::path& path, std::optional<RawFile>& file) {
  KernelLock state = KernelLock::busy;
  for (auto waited = 0ms; waited < 1s; waited += 50ms) {
    file.emplace(path, O_RDWR | O_CREAT | O_NOFOLLOW);
    state = try_kernel_lock(*file);
    if (state != KernelLock::busy && still_has_its_name(*file)) return state;
    std::this_thread::sleep_for(50ms);
  }
  return KernelLock::busy;
}

void renew_until(const std::stop_token& stop, int descriptor) {
  std::mutex mutex;
  std::condition_variable_any alarm;
  std::unique_lock guard(mutex);
  while (!alarm.wait_for(guard, stop, renewal_interval, [&] { return stop.stop_requested(); })) {
    ::futimens(descriptor, nullptr);
  }
}

}  // namespace

WriterLock::WriterLock(const std::filesystem::path& file) {
  const std::filesystem::path path = file.string() + ".lock";
  const auto refuse = [&](const std::string& holder) {
    throw ResourceError(fmt::format("{} is being written by {}; wait for it, or choose another name", file.string(),
                                    holder.empty() ? "another process" : holder));
  };
  const KernelLock state = take_kernel_lock(path, lock_);
  const std::string holder = holder_named_in(*lock_);
  if (state == KernelLock::busy) refuse(holder);
  const bool known_dead = holder.empty() || (state == KernelLock::taken && holder.ends_with(on_this_host()));
  if (!known_dead && is_being_renewed(path)) refuse(holder);

  const std::string self = fmt::format("process {}{}", ::getpid(), on_this_host());
  try {
    lock_->write(0, (self + "\n").data(), std::ssize(self) + 1);
    lock_->sync();
    renewal_ = std::jthread(renew_until, lock_->descriptor());
  } catch (const std::exception&) {
    ::unlink(path.c_str());
    throw;
  }
}

WriterLock::~WriterLock() {
  renewal_ = {};
  if (still_has_its_name(*lock_)) ::unlink(lock_->path().c_str());
}

}  // namespace qpforge::detail::support
