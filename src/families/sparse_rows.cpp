#include "families/sparse_rows.hpp"

#include <algorithm>
#include <array>
#include <tuple>

namespace qpforge::detail::families {
namespace {

/// Each entry goes to the place given by how many columns are below its own: no branches to mispredict. It reads
/// `Width` entries, and ignores those past the row.
template <Index Width>
void sort_by_counting(Index* columns, double* values, Index length) {
  std::array<Index, Width> keys;
  std::array<Index, Width> places{};
  std::array<double, Width> unsorted;
#pragma omp simd
  for (Index k = 0; k < Width; ++k) {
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

/// Four running sums hide the latency of addition. Their order is fixed, and so are the bits.
double dot(const double* a, const double* b, Index length) {
  support::Four part{};
  Index k = 0;
  for (; k + 4 <= length; k += 4)
    part += *reinterpret_cast<const support::Four*>(a + k) * *reinterpret_cast<const support::Four*>(b + k);
  double sum = (part[0] + part[2]) + (part[1] + part[3]);
  // Written out, or the compiler prepares for a long loop.
  if (k < length) sum += a[k] * b[k];
  if (k + 1 < length) sum += a[k + 1] * b[k + 1];
  if (k + 2 < length) sum += a[k + 2] * b[k + 2];
  return sum;
}

/// The columns that the rows span, if no row has a gap and they overlap. Otherwise empty.
Range band_of(const SparseRows& matrix) {
  Range band{std::numeric_limits<Index>::max(), 0};
  for (Index k = 0; k < matrix.rows(); ++k) {
    const Range row = matrix.row(k);
    if (row.empty() || matrix.columns[row.end - 1] - matrix.columns[row.begin] >= row.size()) return {};
    band = {std::min(band.begin, matrix.columns[row.begin]), std::max(band.end, matrix.columns[row.end - 1] + 1)};
  }
  return band.size() < matrix.entries() ? band : Range{};
}

}  // namespace

void SparseRows::sort_each_row() {
  constexpr Index longest_counted = 96;
  resize_entries(entries());
  columns.resize(entries() + longest_counted, 0);
  values.resize(entries() + longest_counted, 0.0);
  support::vectorised([count = rows(), start = starts.data(), column = columns.data(), value = values.data()] {
    for (Index k = 0; k < count; ++k) {
      const Index first = start[k];
      const Index length = start[k + 1] - first;
      if (length <= 8) {
        sort_by_counting<8>(column + first, value + first, length);
      } else if (length <= 16) {
        sort_by_counting<16>(column + first, value + first, length);
      } else if (length <= 24) {
        sort_by_counting<24>(column + first, value + first, length);
      } else if (length <= longest_counted) {
        sort_by_counting<longest_counted>(column + first, value + first, length);
      }
    }
  });
  resize_entries(entries());
  std::vector<std::pair<Index, double>> long_row;
  for (Index k = 0; k < rows(); ++k) {
    const Index length = row(k).size();
    if (length <= longest_counted) continue;
    Index* row_columns = columns.data() + starts[k];
    double* row_values = values.data() + starts[k];
    long_row.resize(length);
    for (Index e = 0; e < length; ++e) long_row[e] = {row_columns[e], row_values[e]};
    std::ranges::stable_sort(long_row, {}, &std::pair<Index, double>::first);
    for (Index e = 0; e < length; ++e) std::tie(row_columns[e], row_values[e]) = long_row[e];
  }
}

support::Numbers SparseRows::times(const ImplicitVector& vector) const {
  support::Numbers sums(rows());
  const auto multiply = [&](Range part, auto factors_of) {
    support::vectorised([part, factors_of, start = starts.data(), value = values.data(), out = sums.data()] {
      for (Index k = part.begin; k < part.end; ++k)
        out[k] = dot(value + start[k], factors_of(start[k]), start[k + 1] - start[k]);
    });
  };
  if (const Range band = band_of(*this); !band.empty()) {
    const support::Numbers factors = vector(support::ids_of(band));
    multiply({0, rows()}, [factor = factors.data(), column = columns.data(), band](Index entry) {
      return factor + (column[entry] - band.begin);
    });
    return sums;
  }
  // In parts that stay in the first cache.
  const Index step = std::max<Index>(1, 1024 * rows() / std::max<Index>(1, entries()));
  for (Index first = 0; first < rows(); first += step) {
    const Range part{first, std::min(first + step, rows())};
    const support::Numbers factors =
        vector(support::Ids(columns.data() + starts[part.begin], columns.data() + starts[part.end]));
    multiply(part,
             [factor = factors.data(), begin = starts[part.begin]](Index entry) { return factor + (entry - begin); });
  }
  return sums;
}

}  // namespace qpforge::detail::families
