#include "model/sparse_rows.hpp"

#include <algorithm>
#include <array>
#include <tuple>

namespace qpforge {
namespace {

/// Each entry goes to the place given by how many columns are below its own: no branches to mispredict.
template <Index Width>
void sort_by_counting(Index* columns, double* values, Index length) {
  std::array<Index, Width> keys{};
  std::array<Index, Width> places{};
  std::array<double, Width> unsorted;
  for (Index k = 0; k < length; ++k) {
    keys[k] = columns[k] * Width + k;
    unsorted[k] = values[k];
  }
  for (Index other = 0; other < length; ++other) {
    const Index key = keys[other];
#pragma omp simd
    for (Index k = 0; k < Width; ++k) places[k] += keys[k] > key ? 1 : 0;
  }
  for (Index k = 0; k < length; ++k) {
    columns[places[k]] = static_cast<Index>(static_cast<std::size_t>(keys[k]) / Width);
    values[places[k]] = unsorted[k];
  }
}

}  // namespace

void SparseRows::sort_each_row() {
  std::vector<std::pair<Index, double>> long_row;
  for (Index k = 0; k < rows(); ++k) {
    Index* row_columns = columns.data() + starts[k];
    double* row_values = values.data() + starts[k];
    const Index length = row(k).size();
    if (length <= 96) {
      vectorised([=] {
        if (length <= 8) return sort_by_counting<8>(row_columns, row_values, length);
        if (length <= 24) return sort_by_counting<24>(row_columns, row_values, length);
        sort_by_counting<96>(row_columns, row_values, length);
      });
      continue;
    }
    long_row.resize(length);
    for (Index e = 0; e < length; ++e) long_row[e] = {row_columns[e], row_values[e]};
    std::ranges::stable_sort(long_row, {}, &std::pair<Index, double>::first);
    for (Index e = 0; e < length; ++e) std::tie(row_columns[e], row_values[e]) = long_row[e];
  }
}

Numbers SparseRows::products(const Numbers& at_columns) const {
  Numbers sums(rows());
  vectorised(
      [count = rows(), start = starts.data(), value = values.data(), factor = at_columns.data(), out = sums.data()] {
        for (Index k = 0; k < count; ++k) {
          // Four running sums hide the latency of addition. Their order is fixed, and so are the bits.
          std::array<double, 4> part{};
          Index e = start[k];
          for (; e + 4 <= start[k + 1]; e += 4) {
#pragma omp simd
            for (Index lane = 0; lane < 4; ++lane) part[lane] += value[e + lane] * factor[e + lane];
          }
          double sum = (part[0] + part[2]) + (part[1] + part[3]);
          for (; e < start[k + 1]; ++e) sum += value[e] * factor[e];
          out[k] = sum;
        }
      });
  return sums;
}

}  // namespace qpforge
