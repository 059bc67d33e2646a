#include "formats/export.hpp"

#include "verify/instance_source.hpp"

namespace qpforge {

Exported export_instance(const Instance& instance, const std::filesystem::path& output, const ExportOptions& options) {
  return detail::formats::export_source(*detail::verify::source_of(instance), {{}, output, options.force},
                                        options.format, {});
}

Exported export_instance(const std::filesystem::path& instance, const std::filesystem::path& output,
                         const ExportOptions& options) {
  return detail::formats::export_file({instance, output, options.force}, options.format, {});
}

}  // namespace qpforge
