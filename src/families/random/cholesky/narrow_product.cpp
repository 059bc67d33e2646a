#include "families/random/cholesky/narrow_product.hpp"

namespace qpforge::detail::families {
namespace {

constexpr Index widest_narrow_band = 23;
constexpr Index tile_rows = BandedFactor::tile;
constexpr Index padded_tile = tile_rows + widest_narrow_band + 1;

/// Computes by_diagonal[d][t] = Q[t, t + d] from by_column[e][t] = R[t - e, t]. The sums are complete from
/// t = width - d on.
void multiply_tile(Index width, const double* by_column, double* by_diagonal) {
  support::run_vectorised([=] {
    using support::Four;
    constexpr Index fours = 8;  // The sums are vectors of four, since GCC would keep plain doubles in memory.
    for (Index d = 0; d <= width; ++d) {
      for (Index first = 0; first < tile_rows; first += 4 * fours) {
        Four sums[fours];
        for (Index k = 0; k < fours; ++k) sums[k] = Four{};
        for (Index e = width - d; e >= 0; --e) {
          const double* left = by_column + e * padded_tile + first;
          const double* right = left + d * padded_tile + d;
          for (Index k = 0; k < fours; ++k)
            sums[k] += *reinterpret_cast<const Four*>(left + 4 * k) * *reinterpret_cast<const Four*>(right + 4 * k);
        }
        for (Index k = 0; k < fours; ++k)
          *reinterpret_cast<Four*>(by_diagonal + d * padded_tile + first + 4 * k) = sums[k];
      }
    }
  });
}

/// Transposes a 4 × 4 block: four entries of each of four diagonals become four entries of each of four rows.
void transpose(const double* const* entries, Index row, double* to, Index stride) {
  const support::Four a = *reinterpret_cast<const support::Four*>(entries[0] + row);
  const support::Four b = *reinterpret_cast<const support::Four*>(entries[1] + row);
  const support::Four c = *reinterpret_cast<const support::Four*>(entries[2] + row);
  const support::Four d = *reinterpret_cast<const support::Four*>(entries[3] + row);
  const support::Four even_left{a[0], b[0], a[2], b[2]};
  const support::Four odd_left{a[1], b[1], a[3], b[3]};
  const support::Four even_right{c[0], d[0], c[2], d[2]};
  const support::Four odd_right{c[1], d[1], c[3], d[3]};
  *reinterpret_cast<support::Four*>(to) = support::Four{even_left[0], even_left[1], even_right[0], even_right[1]};
  *reinterpret_cast<support::Four*>(to + stride) = support::Four{odd_left[0], odd_left[1], odd_right[0], odd_right[1]};
  *reinterpret_cast<support::Four*>(to + 2 * stride) =
      support::Four{even_left[2], even_left[3], even_right[2], even_right[3]};
  *reinterpret_cast<support::Four*>(to + 3 * stride) =
      support::Four{odd_left[2], odd_left[3], odd_right[2], odd_right[3]};
}

/// Copies `count` rows of a tile, from t = width on, out of its diagonals. It may write up to three rows more.
void copy_tile_rows(Index width, Index count, const double* by_diagonal, double* values) {
  support::run_vectorised([=] {
    const Index length = 2 * width + 1;
    const double* entries[2 * widest_narrow_band + 1];
    for (Index d = 0; d <= width; ++d) {
      entries[width - d] = by_diagonal + d * padded_tile + width - d;
      entries[width + d] = by_diagonal + d * padded_tile + width;
    }
    for (Index row = 0; row < count; row += 4) {
      double* to = values + row * length;
      Index e = 0;
      for (; e + 4 <= length; e += 4) transpose(entries + e, row, to + e, length);
      for (; e < length; ++e) {
        for (Index k = 0; k < 4; ++k) to[k * length + e] = entries[e][row + k];
      }
    }
  });
}

}  // namespace

bool suits_narrow_product(const BandedFactor& factor, Range rows) {
  return factor.bandwidth <= widest_narrow_band && factor.has_whole_band(rows);
}

void multiply_narrow_band(const BandedFactor& factor, Range rows, SparseRows& out) {
  const Index width = factor.bandwidth;
  const Index length = 2 * width + 1;
  out.shape_evenly(rows.size(), length);
  out.resize_entries(out.entries() + 3 * length);
  support::Numbers by_column((width + 3) * padded_tile, 0.0);
  support::Numbers by_diagonal((width + 1) * padded_tile, 0.0);
  for (Index first = rows.begin; first < rows.end; first += tile_rows - width) {
    factor.fill_diagonals(first - width, by_column.data(), padded_tile + 1);
    multiply_tile(width, by_column.data(), by_diagonal.data());
    copy_tile_rows(width, std::min(tile_rows - width, rows.end - first), by_diagonal.data(),
                   &out.values[(first - rows.begin) * length]);
  }
  // Each row's columns are those of an earlier row, plus the distance between them.
  const Index known = std::min<Index>(8, rows.size());
  Index* columns = out.columns.data();
  for (Index e = 0; e < known * length; ++e) columns[e] = rows.begin - width + e / length + e % length;
  support::run_vectorised([=, end = out.entries()] {
    for (Index row = known; row * length < end; row += known) {
      Index* to = columns + row * length;
      const Index count = std::min(known * length, end - row * length);
#pragma omp simd
      for (Index e = 0; e < count; ++e) to[e] = columns[e] + row;
    }
  });
  out.resize_entries(out.entries());
}

}  // namespace qpforge::detail::families
