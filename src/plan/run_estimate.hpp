#pragma once

#include <string>
#include <string_view>

#include "assembly/forecast.hpp"
#include "qpforge/plan.hpp"

namespace qpforge::detail::plan {

/// A model of a run of `generate`, with the verification that ends it. docs/performance.md explains its constants.
struct RunEstimate {
  RunEstimate(const assembly::Forecast& size, const Cluster& cluster);

  double file_bytes;
  double disk_bytes_a_second;
  double memory_bytes;         ///< The memory of each rank while it generates.
  double verify_memory_bytes;  ///< The memory of each rank while it verifies.
  double compute_seconds;      ///< The time to compute the rows, which overlaps with writing.
  double disk_seconds;         ///< The time to write the file, and also to read it.
  double checking_seconds;     ///< The time to compute the checks. With `network_seconds`, it overlaps with reading.
  double network_seconds;      ///< The time that verification spends on messages.

  double verify_seconds() const { return std::max(disk_seconds, checking_seconds + network_seconds); }
  double seconds() const { return std::max(compute_seconds, disk_seconds) + verify_seconds(); }
  /// What most of seconds() is spent waiting for: "disk", "network" or "processors".
  std::string_view bottleneck() const;
};

/// A model of `export` from the instance of `run` to an MPS file, whose name gives the compression.
struct ExportEstimate {
  /// Throws InputError unless the name is that of an MPS file.
  ExportEstimate(const std::string& name, const assembly::Forecast& size, const Cluster& cluster,
                 const RunEstimate& run);

  double file_bytes;
  double scratch_bytes;  ///< The disk space that is needed beside the output while it is written.
  double memory_bytes;   ///< The memory of each rank.
  double seconds;
};

}  // namespace qpforge::detail::plan
