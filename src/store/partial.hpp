#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "qpforge/index.hpp"

namespace qpforge::detail::store {

/// How much of an unfinished run of `generate` is safely on disk.
struct PartialProgress {
  std::string recipe;
  std::string phase;        ///< "counting", "writing" or "verifying".
  Index bytes_written = 0;  ///< The bytes of the datasets that are written, without the header.
  Index bytes_total = 0;    ///< The total is 0 while the entries are being counted.

  double share_written() const {
    return bytes_total > 0 ? static_cast<double>(bytes_written) / static_cast<double>(bytes_total) : 0;
  }
  /// A phrase such as "41% written (1.20 GiB of 2.93 GiB)".
  std::string summary() const;
};

struct Checkpoint;
PartialProgress progress_of(const Checkpoint& checkpoint);

/// Returns nothing unless `path` is itself a partial file, under whatever name; partial_path() gives an output's
/// partial file. A missing or foreign file is no error. A partial file is valid HDF5 while it is being verified, so
/// readers must call this before they open a file.
std::optional<PartialProgress> partial_progress(const std::filesystem::path& path);

}  // namespace qpforge::detail::store
