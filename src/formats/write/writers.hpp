#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "formats/write/compression.hpp"
#include "formats/write/survey.hpp"
#include "qpforge/export.hpp"

namespace qpforge::detail::formats {

struct ExportTarget {
  std::filesystem::path input;
  std::filesystem::path output;
  bool force = false;
  Compression compression = Compression::none;  ///< The choice of the format sets this.

  bool is_standard_output() const { return output == "-"; }
};

/// A writer for one format. Its constructor refuses what it can without reading the matrices. No file has its final
/// name until write() ends.
class FormatWriter {
 public:
  virtual ~FormatWriter() = default;

  /// Writes the problem, and returns all of Exported but the format's name. The warnings say where the format's usual
  /// readers will see a different problem.
  virtual Exported write(const store::Source& source, const Survey& survey,
                         const support::ProgressListener& progress) = 0;
};

/// Making and using the QPS writer are collective. The other two writers work in one process.
std::unique_ptr<FormatWriter> make_qps_writer(const ExportTarget& target, const parallel::Communicator& ranks);
std::unique_ptr<FormatWriter> make_mat_writer(const ExportTarget& target, const store::Description& description);
std::unique_ptr<FormatWriter> make_mtx_writer(const ExportTarget& target);

}  // namespace qpforge::detail::formats
