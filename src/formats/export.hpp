#pragma once

#include <optional>

#include "formats/write/writers.hpp"

namespace qpforge::detail::formats {

/// Exports the problem in `target.input`. If no format is given, the output's extension chooses it. The call is
/// collective: the ranks share the work of writing an instance file as QPS, and leave all else to the root. Only the
/// root's result counts.
Exported export_file(const ExportTarget& target, const std::optional<std::string>& format,
                     const support::ProgressListener& progress, const parallel::Communicator& ranks = {});
/// Exports in this process alone. The target's input is empty unless the source is a file.
Exported export_source(const store::Source& source, const ExportTarget& target,
                       const std::optional<std::string>& format, const support::ProgressListener& progress);

}  // namespace qpforge::detail::formats
