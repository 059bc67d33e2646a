#pragma once

#include <optional>

#include "formats/formats.hpp"
#include "qpforge/export.hpp"
#include "support/progress.hpp"

namespace qpforge::detail::formats {

/// Writes "qps", "mat" or "mtx". Without a format, the output's extension chooses. Not collective.
Exported export_file(const ExportTarget& target, const std::optional<std::string>& format,
                     const support::ProgressListener& progress);
/// The target's input is empty unless the source is a file.
Exported export_source(const store::Source& source, const ExportTarget& target,
                       const std::optional<std::string>& format, const support::ProgressListener& progress);

}  // namespace qpforge::detail::formats
