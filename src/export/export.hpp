#pragma once

#include <optional>

#include "export/formats.hpp"
#include "support/progress.hpp"

namespace qpforge {

struct Exported {
  std::string format;
  std::vector<std::filesystem::path> files;
  std::vector<std::string> warnings;
};

/// Writes "qps", "mat" or "mtx". Without a format, the output's extension chooses. Not collective.
Exported export_instance(const ExportTarget& target, const std::optional<std::string>& format,
                         const ProgressListener& progress);

}  // namespace qpforge
