#pragma once

#include <filesystem>

namespace qpforge::detail::support {

// Both checks throw a ResourceError, with the figures, unless `file` can grow to `bytes`. If `bytes` is an estimate,
// `relative_error` is the share by which it may be too high.

/// Checks the process's file-size limit, past which a write would not fail but raise SIGXFSZ.
void check_size_limit(const std::filesystem::path& file, double bytes, double relative_error = 0);
/// Checks the free disk space. The space that the file has already counts as free.
void check_free_space(const std::filesystem::path& file, double bytes, double relative_error = 0);

}  // namespace qpforge::detail::support
