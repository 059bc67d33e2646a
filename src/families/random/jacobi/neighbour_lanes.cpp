#include "families/random/jacobi/neighbour_lanes.hpp"

namespace qpforge::detail::families {

NeighbourLanes::NeighbourLanes(const std::shared_ptr<const Rotations>& rotations)
    : rows_(rotations),
      cells_(rows_.length() / 2),
      paired_(rotations->plan().size / 2 * 2),
      network_(cells_),
      keys_(cells_ * lanes),
      halves_{support::Numbers(2 * cells_ * lanes), support::Numbers(2 * cells_ * lanes)} {}

// Before the last sweep, entries 0 and 1 are the two rows' diagonal entries, which together become cell 0. Each later
// entry becomes a cell of its own.
void NeighbourLanes::sort_columns(Range rows) {
  rows_.find_columns(rows.begin, 2, (rows.size() + 1) / 2);
  support::for_each_lane(cells_ * lanes, [columns = rows_.columns() + lanes, keys = keys_.data()](Index k) {
    keys[k] = lane_key::make(columns[k] & ~1, 2 * k);
  });
  network_.sort(keys_.data());
  support::run_vectorised([keys = keys_.data(), last = keys_.data() + (cells_ - 1) * lanes, lengths = lengths_.data(),
                           paired = paired_, length = longest()] {
    Index found[lanes];
    for (Index lane = 0; lane < lanes; ++lane) found[lane] = lane_key::column(last[lane]) < paired ? length : 0;
    for (const double* key = keys; key < last; key += lanes) {
      for (Index lane = 0; lane < lanes; ++lane) {
        found[lane] = lane_key::column(key[lane]) == lane_key::column(key[lane + lanes]) ? 0 : found[lane];
      }
    }
    std::copy_n(found, lanes, lengths);
  });
}

void NeighbourLanes::compute_values() {
  rows_.compute_values(rows_.sweeps() - 1);
  support::run_vectorised([columns = rows_.columns(), values = rows_.values(), own = rows_.own(), other = rows_.other(),
                           even = halves_[0].data(), odd = halves_[1].data(), cells = cells_] {
#pragma omp simd
    for (Index lane = 0; lane < lanes; ++lane) {
      const double c = own[lane];
      const double s = other[lane];
      const double first = values[lane];
      const double second = values[lanes + lane];
      even[2 * lane] = c * c * first + s * s * second + 0.0;
      even[2 * lane + 1] = odd[2 * lane] = c * -s * first + s * c * second + 0.0;
      odd[2 * lane + 1] = c * c * second + s * s * first + 0.0;
    }
    for (Index cell = 1; cell < cells; ++cell) {
      const bool from_even_row = cell % 2 == 1;
      const double* to_even = from_even_row ? own : other;
      const double* to_odd = from_even_row ? other : own;
      const double sign = from_even_row ? -1 : 1;
#pragma omp simd
      for (Index lane = 0; lane < lanes; ++lane) {
        const Index k = cell * lanes + lane;
        const double stays = own[lanes + k];
        const double moves = -other[lanes + k];
        const bool is_left = (columns[lanes + k] & 1) == 0;
        const double left = is_left ? stays : moves;
        const double right = is_left ? moves : stays;
        const double value = values[lanes + k];
        const double even_weight = to_even[lane];
        const double odd_weight = sign * to_odd[lane];
        even[2 * k] = even_weight * left * value + 0.0;
        even[2 * k + 1] = even_weight * right * value + 0.0;
        odd[2 * k] = odd_weight * left * value + 0.0;
        odd[2 * k + 1] = odd_weight * right * value + 0.0;
      }
    }
  });
}

}  // namespace qpforge::detail::families
