#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "formats/survey.hpp"

namespace qpforge::detail::formats {

struct ExportTarget {
  std::filesystem::path input;
  std::filesystem::path output;
  bool force = false;
};

/// Constructing one refuses what it can without reading the matrices. Nothing has its final name until write() ends.
class FormatWriter {
 public:
  virtual ~FormatWriter() = default;

  /// Returns the files that it wrote.
  virtual std::vector<std::filesystem::path> write(const store::Source& source, const Survey& survey) = 0;
  /// Where the format's usual readers will see another problem than the file holds.
  virtual std::vector<std::string> warnings(const Survey&) const { return {}; }
};

std::unique_ptr<FormatWriter> qps_writer(const ExportTarget& target, const store::Description& description);
std::unique_ptr<FormatWriter> mat_writer(const ExportTarget& target, const store::Description& description);
std::unique_ptr<FormatWriter> mtx_writer(const ExportTarget& target, const store::Description& description);

}  // namespace qpforge::detail::formats
