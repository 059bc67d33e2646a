#include "support/lock_holder.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <array>
#include <chrono>
#include <fstream>
#include <sstream>

#include "support/environment.hpp"

namespace qpforge::detail::support {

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

}  // namespace qpforge::detail::support
