#pragma once

#include <optional>

#include "formats/formats.hpp"
#include "support/progress.hpp"

namespace qpforge::detail::formats {

struct Exported {
  std::string format;
  std::vector<std::filesystem::path> files;
  std::vector<std::string> warnings;
};

/// Writes "qps", "mat" or "mtx". Without a format, the output's extension chooses. Not collective.
Exported export_instance(const ExportTarget& target, const std::optional<std::string>& format,
                         const support::ProgressListener& progress);

}  // namespace qpforge::detail::formats
