#include "support/disk_space.hpp"

#include <fmt/format.h>
#include <sys/resource.h>
#include <sys/stat.h>

#include "qpforge/errors.hpp"
#include "support/units.hpp"

namespace qpforge::detail::support {

void check_size_limit(const std::filesystem::path& file, double bytes, double relative_error) {
  rlimit limit{};
  if (getrlimit(RLIMIT_FSIZE, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return;
  if (const auto most = static_cast<double>(limit.rlim_cur); bytes * (1 - relative_error) > most) {
    throw ResourceError(fmt::format("{} needs {}, but the file-size limit (ulimit -f) is {}", file.string(),
                                    format_bytes(bytes), format_bytes(most)));
  }
}

void check_free_space(const std::filesystem::path& file, double bytes, double relative_error) {
  std::error_code error;
  const auto disk = std::filesystem::space(file.has_parent_path() ? file.parent_path() : ".", error);
  if (error || disk.capacity == 0) return;  // Some file systems do not say.
  struct stat status {};
  const double held = ::stat(file.c_str(), &status) == 0 ? 512 * static_cast<double>(status.st_blocks) : 0;
  if (const double room = static_cast<double>(disk.available) + held; bytes * (1 - relative_error) > room) {
    throw ResourceError(fmt::format("{} needs {} of disk space, but only {} is free", file.string(),
                                    format_bytes(bytes), format_bytes(room)));
  }
}

}  // namespace qpforge::detail::support
