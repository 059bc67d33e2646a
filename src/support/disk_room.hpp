#pragma once

#include <filesystem>

namespace qpforge::detail::support {

// Each throws a ResourceError, with the figures, unless `file` can grow to `bytes`. `doubt` is the share by
// which that may be too high.

/// Past this process's limit a write would not fail but raise SIGXFSZ.
void check_size_limit(const std::filesystem::path& file, double bytes, double doubt = 0);
/// The space that the file has already counts as free.
void check_free_space(const std::filesystem::path& file, double bytes, double doubt = 0);

}  // namespace qpforge::detail::support
