#pragma once

#include <optional>
#include <string>
#include <vector>

#include "formats/read/entry_list.hpp"
#include "store/description.hpp"
#include "support/sides.hpp"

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
  /// Turns a maximum into a minimum, with a warning that starts with `reason`.
  void negate_objective(const std::string& reason);
};

/// In a QPS or LP file, a side, bound or range of this size is none, as in HiGHS.
inline constexpr double infinite_in_text = 1e20;
/// The same in a file of arrays: qpbenchmark has values such as 9.999999999999998e19.
inline constexpr double infinite_in_arrays = 9e19;
/// A huge number means "none" only on the side where it leaves room.
support::Sides opened_sides(double lower, double upper);

}  // namespace qpforge::detail::formats
