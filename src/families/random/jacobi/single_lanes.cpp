#include "families/random/jacobi/single_lanes.hpp"

namespace qpforge::detail::families {

SingleLanes::SingleLanes(std::shared_ptr<const Rotations> rotations)
    : rows_(std::move(rotations)), network_(longest()), keys_(longest() * group) {}

void SingleLanes::sort_columns(Range rows) {
  rows_.find_columns(rows.begin, 1, rows.size());
  support::run_vectorised([columns = rows_.columns(), keys = keys_.data(), length = longest()] {
    // A row that the last sweep does not rotate lacks the odd entries, which would come from its partner. A column that
    // it does not rotate brings no new column.
    const Index appended = length / 2 - 1;
    for (Index entry = 0; entry < length; ++entry) {
      const Index* column = columns + entry * group;
      const bool is_appended = entry >= length - appended;
      const Index* source = is_appended ? column - appended * group : column;
#pragma omp simd
      for (Index lane = 0; lane < group; ++lane) {
        const bool absent = ((columns[lane] == columns[group + lane]) & (entry % 2 == 1)) |
                            ((source[lane] == column[lane]) & is_appended);
        keys[entry * group + lane] = lane_key::make(absent ? lane_key::no_column : column[lane], entry * group + lane);
      }
    }
  });
  network_.sort(keys_.data());
  support::run_vectorised([keys = keys_.data(), lengths = lengths_.data(), length = longest()] {
    std::fill_n(lengths, group, 1);
    for (const double* key = keys + group; key < keys + length * group; key += group) {
#pragma omp simd
      for (Index lane = 0; lane < group; ++lane) {
        const Index column = lane_key::column(key[lane]);
        const Index step = column == lane_key::column(key[lane - group]) ? -length : 1;
        lengths[lane] += column == lane_key::no_column ? 0 : step;
      }
    }
    for (Index lane = 0; lane < group; ++lane) lengths[lane] = std::max<Index>(lengths[lane], 0);
  });
}

}  // namespace qpforge::detail::families
