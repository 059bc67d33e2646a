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
  store::Description facts;  ///< The description, which has no lengths yet.
  support::SparseRows Q;
  support::SparseRows A;
  store::PerDataset<std::optional<std::vector<double>>> vectors;
  std::vector<std::string> warnings;

  /// Sets b and counts the leading equalities. The lower sides are kept only if a later row has one.
  void set_row_sides(std::vector<double> lower, std::vector<double> upper);
  /// Sets lb and ub, unless all bounds are infinite.
  void set_bounds(std::vector<double> lower, std::vector<double> upper);
  /// Turns a maximum into a minimum, with a warning that starts with `reason`.
  void negate_objective(const std::string& reason);
};

/// A side, bound or range of at least this magnitude counts as infinite in a QPS or LP file, as in HiGHS.
inline constexpr double infinite_in_text = 1e20;
/// The threshold for infinity in a file of arrays is lower, since qpbenchmark has values such as 9.999999999999998e19.
inline constexpr double infinite_in_arrays = 9e19;
/// Makes a lower side ≤ -infinite_in_text and an upper side ≥ infinite_in_text infinite. An equality stays as it is.
support::Sides make_huge_sides_infinite(double lower, double upper);

}  // namespace qpforge::detail::formats
