#pragma once

#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "qpforge/index.hpp"

namespace qpforge::detail::formats {

/// A real matrix by columns. Its offsets and rows have been checked.
struct MatArray {
  Index row_count = 0;
  Index column_count = 0;
  std::vector<double> values;
  std::vector<Index> starts;  ///< Empty if it is dense.
  std::vector<Index> rows;

  /// Calls visit(row, column, value) for each entry other than 0.
  template <class Visit>
  void for_each_nonzero(Visit visit) const {
    for (Index k = 0, column = 0; k < std::ssize(values); ++k) {
      while (k >= (starts.empty() ? (column + 1) * row_count : starts[column + 1])) ++column;
      if (values[k] != 0) visit(starts.empty() ? k - column * row_count : rows[k], column, values[k]);
    }
  }
};

/// Those of the `wanted` variables that a MAT file of version 5 has. Throws InputError, without the file's name.
/// matio does not serve here: it ignores zlib's checksums, and so returns wrong numbers from a damaged file.
std::map<std::string, MatArray> read_mat_variables(std::string_view bytes, std::span<const std::string_view> wanted);

}  // namespace qpforge::detail::formats
