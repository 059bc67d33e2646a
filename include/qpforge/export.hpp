#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "qpforge/problem.hpp"

// Writes a problem in another program's format, as `qpforge export` does. The functions throw InputError for a bad
// argument or an output that exists, and ResourceError for a failed write.
namespace qpforge {

struct ExportOptions {
  /// The format: "qps" or "mps", either with ".gz" or ".zst", "mat" or "mtx". If it is empty, the output's name chooses
  /// the format. The output "-" is standard output.
  std::optional<std::string> format{};
  bool force = false;  ///< Replace an output that exists, once the new one is whole.
};

/// What an export wrote.
struct Exported {
  std::string format;                        ///< The format that was written.
  std::vector<std::filesystem::path> files;  ///< The files that were written. Matrix Market takes several.
  /// Warnings that Q was averaged with its transpose, or that the format's readers will see another problem.
  std::vector<std::string> warnings;
  Index bytes = 0;  ///< The size of all that was written.
};

/// Exports an instance that is in memory.
Exported export_instance(const Instance& instance, const std::filesystem::path& output,
                         const ExportOptions& options = {});
/// Exports the instance in a file.
Exported export_instance(const std::filesystem::path& instance, const std::filesystem::path& output,
                         const ExportOptions& options = {});

}  // namespace qpforge
