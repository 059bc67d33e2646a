#pragma once

#include <optional>
#include <string>
#include <vector>

#include "formats/entry_list.hpp"
#include "store/description.hpp"

namespace qpforge::detail::formats {

/// A problem as read from another program's file. Its matrices are valid, and their sizes agree with its vectors.
struct Imported {
  store::Description facts;  ///< Without lengths.
  support::SparseRows Q;
  support::SparseRows A;
  store::PerDataset<std::optional<std::vector<double>>> vectors;
  std::vector<std::string> warnings;

  /// Counts the leading equalities, and keeps the lower sides only if a later row has one.
  void set_row_sides(std::vector<double> lower, std::vector<double> upper);
  /// Keeps them only if one is finite.
  void set_bounds(std::vector<double> lower, std::vector<double> upper);
};

}  // namespace qpforge::detail::formats
