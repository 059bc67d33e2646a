#include "model/objective/narrow_product.hpp"

namespace qpforge {
namespace {

constexpr Index widest_narrow_band = 23;
constexpr Index tile = BandedFactor::tile;
constexpr Index padded_tile = tile + widest_narrow_band + 1;

/// From by_column[e][t] = R[t - e, t] to by_diagonal[d][t] = Q[t, t + d], which is whole from t = width - d on.
void multiply_tile(Index width, const double* by_column, double* by_diagonal) {
  vectorised([=] {
    constexpr Index lanes = 32;
    for (Index d = 0; d <= width; ++d) {
      for (Index first = 0; first < tile; first += lanes) {
        double sums[lanes] = {};
        for (Index e = width - d; e >= 0; --e) {
          const double* left = by_column + e * padded_tile + first;
          const double* right = left + d * padded_tile + d;
#pragma omp simd
          for (Index t = 0; t < lanes; ++t) sums[t] += left[t] * right[t];
        }
#pragma omp simd
        for (Index t = 0; t < lanes; ++t) by_diagonal[d * padded_tile + first + t] = sums[t];
      }
    }
  });
}

/// The rows from t = width on.
void copy_tile_rows(Index width, Index count, const double* by_diagonal, double* values) {
  const Index length = 2 * width + 1;
  const auto source = [=](Index entry) {
    return entry < width ? by_diagonal + (width - entry) * padded_tile + entry
                         : by_diagonal + (entry - width) * padded_tile + width;
  };
  // Two rows of two entries at a time.
  using Two [[gnu::vector_size(16), gnu::aligned(8), gnu::may_alias]] = double;
  for (Index entry = 0; entry + 1 < length; entry += 2) {
    const double* left = source(entry);
    const double* right = source(entry + 1);
    double* to = values + entry;
    for (Index row = 0; row < count; row += 2, to += 2 * length) {
      const Two a = *reinterpret_cast<const Two*>(left + row);
      const Two b = *reinterpret_cast<const Two*>(right + row);
      *reinterpret_cast<Two*>(to) = Two{a[0], b[0]};
      *reinterpret_cast<Two*>(to + length) = Two{a[1], b[1]};
    }
  }
  const double* last = source(length - 1);
  for (Index row = 0; row < count; ++row) values[row * length + length - 1] = last[row];
}

}  // namespace

bool suits_narrow_product(const BandedFactor& factor, Range rows) {
  const Index width = factor.bandwidth;
  return width <= widest_narrow_band && rows.begin >= width && rows.end + width <= factor.size;
}

void narrow_product(const BandedFactor& factor, Range rows, SparseRows& out) {
  const Index width = factor.bandwidth;
  const Index length = 2 * width + 1;
  out.shape_evenly(rows.size(), length);
  out.resize_entries(out.entries() + length);  // Room for the second of two rows.
  Numbers by_column((width + 3) * padded_tile, 0.0);
  Numbers by_diagonal((width + 1) * padded_tile, 0.0);
  for (Index first = rows.begin; first < rows.end; first += tile - width) {
    factor.fill_diagonals(first - width, by_column.data(), padded_tile + 1);
    multiply_tile(width, by_column.data(), by_diagonal.data());
    copy_tile_rows(width, std::min(tile - width, rows.end - first), by_diagonal.data(),
                   &out.values[(first - rows.begin) * length]);
  }
  // Each row's columns are those of an earlier row, plus the distance between them.
  const Index known = std::min<Index>(8, rows.size());
  Index* columns = out.columns.data();
  for (Index e = 0; e < known * length; ++e) columns[e] = rows.begin - width + e / length + e % length;
  vectorised([=, end = out.entries()] {
    for (Index row = known; row * length < end; row += known) {
      Index* to = columns + row * length;
      const Index count = std::min(known * length, end - row * length);
#pragma omp simd
      for (Index e = 0; e < count; ++e) to[e] = columns[e] + row;
    }
  });
  out.resize_entries(out.entries());
}

}  // namespace qpforge
