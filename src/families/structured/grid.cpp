#include "families/structured/grid.hpp"

#include <fmt/format.h>

#include "qpforge/errors.hpp"

namespace qpforge::detail::families {
namespace {

/// A smooth, odd function of the distance from the boundary, in humps. It is 0 on the boundary, and nearly 1 one hump
/// further in.
double taper(double distance) { return distance / std::sqrt(distance * distance + 0.125); }

}  // namespace

Index nearest_side(Index points, int dimensions) {
  const auto power = [dimensions](Index side) { return side * side * (dimensions == 3 ? side : 1); };
  Index side = 2;
  while (power(side + 1) - points < points - power(side)) ++side;
  return side;
}

Grid::Grid(const Request& request, int dimensions, Index variables_per_point) : dimensions_(dimensions) {
  const Index points = request.n() / variables_per_point;
  const Index side = request.n() > 0 ? nearest_side(points, dimensions) : request.count("grid");
  if (dimensions == 3 && side > 10'000)
    throw InputError(fmt::format("--grid {} contradicts --dimensions 3: it can be 10000 at most", side));
  side_ = support::Divisor(side);
  sides_ = {side, side, dimensions == 3 ? side : 1};
  strides_ = {side * sides_[2], sides_[2], 1};
  // The sizes of small cubes lie too far apart to come near every n, so the first axis gets a length of its own.
  if (request.n() > 0 && dimensions == 3 && side < 20) sides_[0] = nearest_quotient(points, strides_[0], 2);
}

std::vector<Axis> Grid::axes() const {
  if (dimensions_ == 2) return {{"y", sides_[0]}, {"x", sides_[1]}};
  return {{"z", sides_[0]}, {"y", sides_[1]}, {"x", sides_[2]}};
}

double Grid::laplacian_entries() const {
  Index entries = size();
  for (int axis = 0; axis < dimensions_; ++axis) entries += 2 * (size() - size() / sides_[axis]);
  return static_cast<double>(entries);
}

Humps::Humps(const Grid& grid, const Request& request)
    : grid_(grid), width_(static_cast<double>(std::min(request.count("resolution"), grid.side(1) + 1))) {
  const random::Stream draws = request.stream(0);
  // The humps move by half their width at most, so that a single hump does not turn into a hollow.
  const random::portable::Direction shift = random::portable::direction(Drift::triangle(request.drift().time()) / 4);
  for (int axis = 0; axis < grid.dimensions(); ++axis) {
    const Index cells = grid.side(axis) + 1;
    const auto humps = static_cast<double>(nearest_quotient(cells, request.count("resolution"), 1));
    const double beat = 0.2 + 0.25 * draws.uniform(2 * static_cast<Index>(axis));
    const double phase = draws.uniform(2 * static_cast<Index>(axis) + 1);
    profiles_[axis] = {0};
    for (Index k = 1; k < cells; ++k) {
      const double t = humps * static_cast<double>(k) / static_cast<double>(cells);
      const double height = 1 + 0.15 * random::portable::direction(beat * t + phase).sin;
      const random::portable::Direction wave = random::portable::direction(t / 2);
      const bool travels = axis == 0 && request.drift().is_on();
      const double shifted = wave.sin * shift.cos + wave.cos * shift.sin * taper(t) * taper(humps - t);
      profiles_[axis].push_back(height * (travels ? shifted : wave.sin));
    }
    // This scale makes even a single hump reach the family's bounds, whatever the seed.
    const double scale = 1.1 / Magnitude::of(profiles_[axis]).largest;
    for (double& value : profiles_[axis]) value *= scale;
    profiles_[axis].push_back(0);
  }
  if (grid.dimensions() == 2) profiles_[2] = {0, 1, 0};
}

support::Numbers Humps::at(support::Ids points, int axis, Index step) const {
  const int last = grid_.dimensions() - 1;
  // A run of points on one line of the grid shares all but one factor.
  return evaluate_by_runs(points, [=, this](Index point, Index count, double* heights) {
    std::array<Index, 3> at = grid_.coordinates(point);
    const Index on_line = std::min(count, grid_.side(last) - at[last]);
    at[axis] += step;
    const double across = last == 1 ? profiles_[0][at[0] + 1] : profiles_[0][at[0] + 1] * profiles_[1][at[1] + 1];
    const double* along = &profiles_[last][at[last] + 1];
    for (Index k = 0; k < on_line; ++k) heights[k] = across * along[k];
    return on_line;
  });
}

}  // namespace qpforge::detail::families
