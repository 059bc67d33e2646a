#pragma once

#include "families/random/jacobi/rotations.hpp"
#include "families/random/jacobi/sorting_network.hpp"

namespace qpforge::detail::families {

/// Computes rows of Q in SIMD lanes, as if no two entries ever fell into the same column. All rows then have the same
/// shape, with 2, 6, 22, 86 … entries after 1, 2, 3, 4 … sweeps. The values follow MergingEngine's formula with the
/// zero terms left out, so the bits are the same.
///
/// The arrays hold the first entry of all rows, then the second, and so on. Before a sweep, "all rows" are the wanted
/// rows followed by their partners. So after the sweep the same memory reads as twice the entries for half the rows,
/// and the new columns are simply appended.
class LaneRows {
 public:
  static constexpr Index lanes = SortingNetwork::lanes;
  static constexpr Index most_sweeps = 5;
  static constexpr Index length_after(Index sweeps) { return ((Index{1} << 2 * sweeps) + 2) / 3; }

  explicit LaneRows(std::shared_ptr<const Rotations> rotations);

  Index sweeps() const { return sweeps_; }
  Index length() const { return length_after(sweeps_); }

  /// Finds the columns of the `count` rows `first`, `first + step` and so on. Spare lanes repeat the first row.
  void find_columns(Index first, Index step, Index count);
  /// Takes the values through the first `sweeps` sweeps, and finds the rotations' entries for the next sweep, if there
  /// is one.
  void compute_values(Index sweeps);

  const Index* columns() const { return columns_.data(); }
  const double* values() const { return values_.data(); }
  /// The latest sweep's Rotations::entries(): first those of the rows, and from entry 2 on those of the columns.
  const double* own() const { return own_.data(); }
  const double* other() const { return other_.data(); }

 private:
  /// The number of rows that the arrays hold after a sweep.
  Index width_after(Index sweep) const { return lanes << (sweeps_ - 1 - sweep); }
  void rotate(Index width, Index end);

  std::shared_ptr<const Rotations> rotations_;
  Index sweeps_;
  support::IdList columns_;
  support::Numbers values_, own_, other_;
};

/// A sort key that packs a column and, in the low 16 bits, the place of its value. The key has the bit pattern of a
/// positive normal double, and such doubles sort as their bit patterns do.
namespace lane_key {

inline constexpr Index normal_offset = Index{1} << 36;
inline constexpr Index no_column = 130'000'000'000'000;
static_assert(LaneRows::length_after(LaneRows::most_sweeps) * LaneRows::lanes <= 1 << 16);

constexpr double make(Index column, Index place) {
  return std::bit_cast<double>((normal_offset + column) << 16 | place);
}
constexpr Index column(double key) {
  return static_cast<Index>(std::bit_cast<std::uint64_t>(key) >> 16) - normal_offset;
}
constexpr Index place(double key) { return static_cast<std::uint16_t>(std::bit_cast<std::uint64_t>(key)); }

}  // namespace lane_key
}  // namespace qpforge::detail::families
