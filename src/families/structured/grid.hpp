#pragma once

#include <array>

#include "families/structured/parameters.hpp"

// The grid, the smooth random function and the options that the families on a grid share.
namespace qpforge::detail::families {

inline const Parameter grid_parameter{
    "grid", "N", "the number of interior points along each axis, in place of -n", {2, 7e5, true}};
inline Parameter resolution_parameter(std::vector<double> by_difficulty, decltype(Parameter::refined) refined) {
  return refinable({"resolution",
                    "L",
                    "the number of grid points across a hump of the solution; more gives a finer mesh",
                    {2, 16384, true},
                    std::move(by_difficulty)},
                   refined);
}

/// The side length, at least 2, of the square or cube whose number of points is nearest to `points`.
Index nearest_side(Index points, int dimensions);

/// The interior points of a square or a cube, numbered so that x varies fastest. Functions on the grid are 0 on the
/// boundary.
class Grid {
 public:
  /// Takes the side from --grid, or else chooses it for about n / `variables_per_point` points. Throws InputError if
  /// there would be too many points.
  Grid(const Request& request, int dimensions, Index variables_per_point);

  Index size() const { return strides_[0] * sides_[0]; }
  int dimensions() const { return dimensions_; }
  Index side(int axis) const { return sides_[axis]; }
  std::vector<Axis> axes() const;
  double laplacian_entries() const;

  std::array<Index, 3> coordinates(Index point) const {
    const Index line = point / side_;
    const Index x = point - line * side_;
    if (dimensions_ == 2) return {line, x, 0};
    const Index plane = line / side_;
    return {plane, line - plane * side_, x};
  }

  /// The rows from `point` on that repeat, for a stencil that extends `reach` points each way. They repeat along a line
  /// of the grid, except near its ends.
  Repeats repeats(Index point, Index reach) const {
    const Index x = point % side_;
    return {.rows = x < reach ? 1 : side_ - reach - x};
  }

  /// Calls visit(point, weight) for each point of the stencil of -h²Δ, in ascending order.
  template <class Visit>
  void laplacian(Index point, Visit visit) const {
    const std::array<Index, 3> at = coordinates(point);
    // A square's third axis has one point, and so no neighbours.
    if (at[0] > 0) visit(point - strides_[0], -1.0);
    if (at[1] > 0) visit(point - strides_[1], -1.0);
    if (at[2] > 0) visit(point - 1, -1.0);
    visit(point, 2.0 * dimensions_);
    if (at[2] + 1 < sides_[2]) visit(point + 1, -1.0);
    if (at[1] + 1 < sides_[1]) visit(point + strides_[1], -1.0);
    if (at[0] + 1 < sides_[0]) visit(point + strides_[0], -1.0);
  }

 private:
  int dimensions_;
  support::Divisor side_{1};  ///< The number of points along every axis but the first.
  std::array<Index, 3> sides_{};
  std::array<Index, 3> strides_{};
};

/// A smooth function on a grid: a product of one sine wave for each axis. Its humps alternate in sign, and vary in
/// height around 1. Along a sequence they move back and forth along the first axis.
class Humps {
 public:
  static constexpr double largest = 1.4;  ///< A bound on the function's magnitude.

  Humps(const Grid& grid, const Request& request);

  /// The number of grid points across a hump: --resolution, or less on a small grid.
  double width() const { return width_; }
  double operator()(Index point) const {
    const std::array<Index, 3> at = grid_.coordinates(point);
    return profiles_[0][at[0] + 1] * profiles_[1][at[1] + 1] * profiles_[2][at[2] + 1];
  }
  /// The function's values at the points, or at their neighbours along `axis` if `step` is -1 or 1.
  support::Numbers at(support::Ids points, int axis = 0, Index step = 0) const;

 private:
  Grid grid_;
  double width_;
  std::array<std::vector<double>, 3> profiles_;  ///< Each axis's factor of the product, including the boundary points.
};

}  // namespace qpforge::detail::families
