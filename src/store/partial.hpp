#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "qpforge/index.hpp"

namespace qpforge::detail::store {

/// What an unfinished run of `generate` has safely on disk.
struct PartialProgress {
  std::string recipe;
  std::string phase;        ///< "counting", "writing" or "verifying".
  Index bytes_written = 0;  ///< Of the datasets.
  Index bytes_total = 0;    ///< 0 while counting.

  double share_written() const {
    return bytes_total > 0 ? static_cast<double>(bytes_written) / static_cast<double>(bytes_total) : 0;
  }
  /// "41% written (1.20 GiB of 2.93 GiB)"
  std::string summary() const;
};

struct Checkpoint;
PartialProgress progress_of(const Checkpoint& checkpoint);

/// Empty unless `path` is itself a partial file, under whatever name; partial_path() gives an output's. Never throws
/// for a missing or foreign file. While it is verified a partial file is valid HDF5, so readers must ask here first.
std::optional<PartialProgress> partial_progress(const std::filesystem::path& path);

}  // namespace qpforge::detail::store
