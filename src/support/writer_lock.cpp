#include "support/writer_lock.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <charconv>
#include <chrono>
#include <condition_variable>
#include <fstream>
#include <mutex>
#include <sstream>
#include <string>

#include "qpforge/errors.hpp"
#include "support/environment.hpp"
#include "support/printable.hpp"

namespace qpforge::detail::support {
namespace {

using namespace std::chrono_literals;

constexpr auto renewal_interval = 1s;
constexpr auto poll_interval = 100ms;
// A process that was just killed keeps its kernel lock until its last write has returned.
constexpr auto time_to_die = 1s;

int read_lease_seconds() {
  const std::string text = environment_text("QPFORGE_LOCK_SECONDS");
  if (text.empty()) return 20;
  int seconds = 0;
  const char* end = text.data() + text.size();
  if (std::from_chars(text.data(), end, seconds).ptr == end && seconds >= 3 && seconds <= 3600) return seconds;
  throw InputError(fmt::format("QPFORGE_LOCK_SECONDS is '{}', but must be a whole number from 3 to 3600", text));
}

struct flock whole_file() {
  struct flock range {};
  range.l_type = F_WRLCK;
  return range;
}

struct LockState {
  LockHolder holder;
  std::pair<time_t, long> renewed;
  bool kernel_lock_is_free = false;
};

// Returns nothing if there is no lock file. The file is opened anew, since only then must NFS ask its server.
std::optional<LockState> read_lock(const std::filesystem::path& path, const LockHolder* same_kernel_as = nullptr) {
  const int descriptor = ::open(path.c_str(), O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
  if (descriptor < 0 && (errno == ENOENT || errno == ESTALE)) return std::nullopt;
  if (descriptor < 0) throw_file_error("open", path, errno);
  const RawFile file(descriptor, path);
  struct stat status {};
  // A name in NFS's cache may still lead to a file that another node has removed.
  if (::fstat(descriptor, &status) != 0 || status.st_nlink == 0) return std::nullopt;
  std::string text(1024, '\0');
  text.resize(file.read(0, text.data(), std::ssize(text)));
  LockState state{LockHolder::parse(text), {status.st_mtim.tv_sec, status.st_mtim.tv_nsec}};
  if (same_kernel_as != nullptr && same_kernel_as->shares_kernel_with(state.holder)) {
    struct flock range = whole_file();
    state.kernel_lock_is_free = ::fcntl(descriptor, F_OFD_GETLK, &range) == 0 && range.l_type == F_UNLCK;
  }
  return state;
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

LockHolder LockHolder::this_process() {
  std::array<char, 256> host{};
  ::gethostname(host.data(), host.size() - 1);
  LockHolder self{.name = fmt::format("process {} on {}", ::getpid(), host.data()),
                  .kernel = "",
                  .job = environment_text("SLURM_JOB_ID"),
                  .token = std::chrono::system_clock::now().time_since_epoch().count()};
  if (std::string boot; std::ifstream("/proc/sys/kernel/random/boot_id") >> boot) {
    self.kernel = fmt::format("{} {}", host.data(), boot);
  }
  if (!self.job.empty()) self.job = fmt::format("{} {}", environment_text("SLURM_CLUSTER_NAME"), self.job);
  std::istringstream(environment_text("SLURM_RESTART_COUNT")) >> self.restarts;
  return self;
}

LockHolder LockHolder::parse(const std::string& text) {
  LockHolder holder;
  std::istringstream lines(text);
  for (std::string* line : {&holder.name, &holder.kernel, &holder.job}) std::getline(lines, *line);
  lines >> holder.restarts >> holder.token;
  return holder;
}

std::string LockHolder::text() const { return fmt::format("{}\n{}\n{}\n{}\n{}\n", name, kernel, job, restarts, token); }

WriterLock::WriterLock(std::filesystem::path file) : file_(std::move(file)), path_(file_.string() + ".lock") {
  const int lease_seconds = read_lease_seconds();
  constexpr int most_tries = 50;
  for (int tries = 0; !try_to_create(); ++tries) {
    if (tries == most_tries) refuse({});
    if (tries > 0) std::this_thread::sleep_for(poll_interval);
    remove_if_abandoned(lease_seconds);
  }
}

WriterLock::~WriterLock() {
  renewal_ = {};
  if (is_held()) ::unlink(path_.c_str());
}

bool WriterLock::try_to_create() {
  const int descriptor = ::open(path_.c_str(), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  if (descriptor < 0 && errno == EEXIST) return false;
  if (descriptor < 0) throw_file_error("create", path_, errno);
  lock_.emplace(descriptor, path_);
  if (struct flock range = whole_file(); ::fcntl(descriptor, F_OFD_SETLK, &range) != 0) self_.kernel.clear();
  try {
    const std::string text = self_.text();
    lock_->write(0, text.data(), std::ssize(text));
    lock_->sync();
    renewal_ = std::jthread(renew_until, descriptor);
  } catch (const std::exception&) {
    ::unlink(path_.c_str());
    throw;
  }
  return true;
}

// Removes the lock file if its holder is dead or silent, and throws ResourceError if the holder is active. If the lock
// vanishes or changes hands meanwhile, this returns without removing it.
void WriterLock::remove_if_abandoned(int lease_seconds) {
  const std::optional<LockState> first = read_lock(path_);
  if (!first) return;
  const LockHolder& holder = first->holder;
  const bool same_kernel = self_.shares_kernel_with(holder);
  bool is_dead = false;
  for (auto waited = 0ms; !self_.is_restart_of(holder); waited += poll_interval) {
    const std::optional<LockState> now = read_lock(path_, &self_);
    if (!now || now->holder != holder) return;
    is_dead = now->kernel_lock_is_free;
    if (is_dead) break;
    if (same_kernel ? waited >= time_to_die : now->renewed != first->renewed) refuse(holder);
    if (waited >= std::chrono::seconds(lease_seconds)) break;
    std::this_thread::sleep_for(poll_interval);
  }
  was_taken_over_ |= !is_dead;
  // Two processes may find the lock abandoned at once, and the second must not remove the lock that the first then
  // makes.
  const WriterLock right_to_remove(path_);
  const std::optional<LockState> last = read_lock(path_);
  if (last && last->holder == holder && ::unlink(path_.c_str()) != 0 && errno != ENOENT) {
    throw_file_error("remove", path_, errno);
  }
}

void WriterLock::refuse(const LockHolder& holder) const {
  throw ResourceError(fmt::format("{} is being written by {}; wait for it, or choose another name", file_.string(),
                                  holder.name.empty() ? "another process" : printable(holder.name)));
}

void WriterLock::confirm() const {
  // NFS 4 may let a node answer the read below from its cache, but futimens waits for the server. It also renews the
  // lease.
  ::futimens(lock_->descriptor(), nullptr);
  const std::optional<LockState> now = read_lock(path_);
  if (now && now->holder == self_) return;
  const bool is_named = now && !now->holder.name.empty();
  throw ResourceError(fmt::format("this run has lost its lock on {}, which {}", file_.string(),
                                  is_named ? printable(now->holder.name) + " has taken over" : "was removed"));
}

bool WriterLock::is_held() const noexcept {
  try {
    confirm();
    return true;
  } catch (const std::exception&) {
    return false;
  }
}

}  // namespace qpforge::detail::support
