#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <vector>

namespace qpforge::detail::formats {

/// A matrix as MATLAB stores it.
struct SparseColumns {
  std::size_t row_count = 0;
  std::vector<std::uint32_t> starts{0};
  std::vector<std::uint32_t> rows;
  std::vector<double> values;

  void add(std::size_t row, double value) {
    rows.push_back(static_cast<std::uint32_t>(row));
    values.push_back(value);
  }
  void end_column() { starts.push_back(static_cast<std::uint32_t>(rows.size())); }
};

/// A new MAT file of version 5, written by matio. Throws InputError in a build without matio.
class MatFile {
 public:
  explicit MatFile(const std::filesystem::path& path);
  ~MatFile();

  void add(const std::string& name, std::vector<double> column);
  void add(const std::string& name, SparseColumns matrix);
  /// Closes the file and reads it back to check it. The file is whole only if this returns.
  void close();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace qpforge::detail::formats
