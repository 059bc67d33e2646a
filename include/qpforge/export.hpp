#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "qpforge/problem.hpp"

// Writes what `qpforge export` writes. Throws InputError for a bad argument or an output that exists, and
// ResourceError for a failed write.
namespace qpforge {

struct ExportOptions {
  /// "qps" or "mps", either with ".gz" or ".zst", "mat" or "mtx". Without one, the output's name chooses. The output
  /// "-" is standard output.
  std::optional<std::string> format{};
  bool force = false;  ///< Replace an output that exists, once the new one is whole.
};

struct Exported {
  std::string format;
  std::vector<std::filesystem::path> files;
  std::vector<std::string> warnings;  ///< Where Q was averaged, or the format's readers will see another problem.
  Index bytes = 0;                    ///< The size of all that was written.
};

Exported export_instance(const Instance& instance, const std::filesystem::path& output,
                         const ExportOptions& options = {});
Exported export_instance(const std::filesystem::path& instance, const std::filesystem::path& output,
                         const ExportOptions& options = {});

}  // namespace qpforge
